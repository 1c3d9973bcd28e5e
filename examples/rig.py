"""An external plant to copy: a wake reduced to one oscillator, behind wakelab's line protocol.

The amplitude A obeys the Stuart-Landau equation dA/dt = (σ + iω)A − σ|A|²A + gain·action. The
sensor reads its real part, and the drag grows with |A|² and with the action.
Run it with `wakelab run rig.toml`.
"""

import cmath
import json
import random
import sys

INTERVAL = 0.375  # The case's control.interval.
SUBSTEPS = 5
GROWTH = 0.12  # σ
FREQUENCY = 1.2  # ω
GAIN = 0.5
NOISE = 0.01  # The sensor's standard deviation.


class Oscillator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.amplitude = cmath.rect(1.0, self.random.uniform(0, 2 * cmath.pi))
        self.action = 0.0

    def advance(self, action: float) -> None:
        self.action = action
        step = INTERVAL / SUBSTEPS
        for _ in range(SUBSTEPS):
            rate = complex(GROWTH * (1 - abs(self.amplitude) ** 2), FREQUENCY)
            self.amplitude = self.amplitude * cmath.exp(rate * step) + GAIN * action * step

    def answer(self) -> str:
        reading = self.amplitude.real + self.random.gauss(0, NOISE)
        drag = 1 + 0.3 * abs(self.amplitude) ** 2 + 0.25 * self.action
        return json.dumps({"observation": [reading], "performance": drag})


def main() -> None:
    plant = Oscillator(0)
    for line in sys.stdin:
        request = json.loads(line)
        if request["op"] == "close":
            break
        if request["op"] == "reset":
            plant = Oscillator(request["seed"])
        else:
            plant.advance(request["action"][0])
        # Without the flush, wakelab would wait for an answer that lies in a buffer.
        print(plant.answer(), flush=True)


if __name__ == "__main__":
    main()
