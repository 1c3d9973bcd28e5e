#!/bin/sh
# A sweep under Slurm gives the same table as on one machine, in a folder with a hostile name.
# Usage: tests/with_slurm.sh tests/sweep_on_slurm.sh WAKELAB
set -eu
wakelab=$(realpath "$1")
desk=$(mktemp -d)
trap 'rm -rf "$desk"' EXIT
cd "$desk"
cat >case.toml <<'END'
plant.resolution = "draft"
output.snapshots = false
evaluation.baselines = ["null"]
[controllers."$(touch hacked); it's"]
kind = "constant"
[sweep]
"plant.reynolds" = [100, 200]
controllers."$(touch hacked); it's".action = [-0.1, -0.05, 0]
END
out="résults \$(touch hacked) it's %a"

"$wakelab" sweep case.toml --out here
"$wakelab" sweep case.toml --out "$out" --slurm --tasks 4 --sbatch=--time=5
for _ in $(seq 240); do
    [ -n "$(squeue --noheader)" ] || break
    sleep 0.5
done
cat "$out/slurm/merge.log"
cmp here/sweep.csv "$out/sweep.csv"
[ -z "$(find . -name hacked)" ]
echo "Slurm gives the same table"
