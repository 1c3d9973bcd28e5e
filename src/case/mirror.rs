//! Whether a case's sensors and actuators are their own mirror image in the x axis.

use wakelab_controller::{Image, Mirror};

use super::actuator::{Actuator, ActuatorKind};
use super::sensor::{Component, Point, Sensor, SensorKind};
use super::settings::Settings;

fn turned(angle: f64, mirrored: bool) -> f64 {
    // Adding zero makes −0 into 0.
    if mirrored { -angle } else { angle }.rem_euclid(360.0) + 0.0
}

/// The sensor in the mirror or as it is, with its angle within one turn, and whether its sign flips.
fn sensor_image(sensor: &Sensor, mirrored: bool) -> Option<(Sensor, bool)> {
    let place = |at: Point| Point { y: if mirrored { -at.y } else { at.y }, ..at };
    let (kind, flips) = match sensor.kind {
        SensorKind::WallPressure { angle, reference } => {
            (SensorKind::WallPressure { angle: turned(angle, mirrored), reference }, false)
        }
        SensorKind::WallShear { angle } => {
            (SensorKind::WallShear { angle: turned(angle, mirrored) }, true)
        }
        SensorKind::Lift => (sensor.kind, true),
        SensorKind::Drag => (sensor.kind, false),
        SensorKind::Velocity { at, component } => {
            (SensorKind::Velocity { at: place(at), component }, component == Component::Y)
        }
        SensorKind::Pressure(at) => (SensorKind::Pressure(place(at)), false),
        SensorKind::Vorticity(at) => (SensorKind::Vorticity(place(at)), true),
        SensorKind::Displacement { component } | SensorKind::BodyVelocity { component } => {
            (sensor.kind, component == Component::Y)
        }
        SensorKind::State { .. } | SensorKind::Reading => return None,
    };
    Some((Sensor { kind, ..*sensor }, flips))
}

/// The same for an actuator, with its penalty.
fn actuator_image(
    &(actuator, penalty): &(&Actuator, f64),
    mirrored: bool,
) -> Option<((Actuator, f64), bool)> {
    let (kind, flips) = match actuator.kind {
        ActuatorKind::Transpiration => (actuator.kind, false),
        ActuatorKind::Rotation | ActuatorKind::Jets { .. } => (actuator.kind, true),
        ActuatorKind::Slot { angle, width } => {
            (ActuatorKind::Slot { angle: turned(angle, mirrored), width }, false)
        }
        ActuatorKind::Force { component } => (actuator.kind, component == Component::Y),
        ActuatorKind::Forcing | ActuatorKind::Signal => return None,
    };
    let (min, max) = match flips && mirrored {
        true => (-actuator.max, -actuator.min),
        false => (actuator.min, actuator.max),
    };
    Some(((Actuator { kind, min, max, ..*actuator }, penalty), flips))
}

/// Pairs each device with its mirror image, if every one has that.
fn twins<D, P: PartialEq>(
    devices: &[D],
    image: impl Fn(&D, bool) -> Option<(P, bool)>,
) -> Option<Vec<Image>> {
    let plain: Vec<P> =
        devices.iter().map(|one| Some(image(one, false)?.0)).collect::<Option<_>>()?;
    let mut is_taken = vec![false; devices.len()];
    let twin = |device| {
        let (wanted, flips) = image(device, true)?;
        let twin = (0..plain.len()).find(|&at| !is_taken[at] && plain[at] == wanted)?;
        is_taken[twin] = true;
        Some(Image { twin, flips })
    };
    devices.iter().map(twin).collect()
}

pub fn of(settings: &Settings) -> Option<Mirror> {
    let penalties = (0..).map(|index| settings.cost.penalty.for_channel(index));
    let actuators: Vec<_> = settings.actuator.iter().zip(penalties).collect();
    let channels = twins(&actuators, actuator_image)?;
    let sensors = twins(&settings.sensors, sensor_image)?;
    let look_alike = |images: &[Image]| {
        images.iter().enumerate().all(|(index, image)| image.twin == index && !image.flips)
    };
    // If no sensor tells the two sides apart, a symmetric policy could never favour one.
    (!look_alike(&sensors) || look_alike(&channels)).then_some(Mirror { sensors, channels })
}

#[cfg(test)]
mod tests {
    /// Each sensor's twin, and then each actuator's; negative where the sign flips, and counted from 1.
    fn twins(case: &str) -> Option<Vec<i64>> {
        let mirror = crate::case::resolve(&mut source(case)).unwrap().problem().mirror?;
        let signed =
            |image: &super::Image| (image.twin as i64 + 1) * if image.flips { -1 } else { 1 };
        Some(mirror.sensors.iter().chain(&mirror.channels).map(signed).collect())
    }

    fn source(case: &str) -> crate::case::source::Source {
        crate::case::source::Source::parse("case", case.into(), Default::default()).unwrap()
    }

    #[test]
    fn devices_pair_up_only_with_their_exact_mirror_images() {
        let sensors = "sensors = [{ angle = 160 }, { kind = 'lift' }, { angle = 200 }, { kind = 'wall-shear', angle = 180 }]";
        assert_eq!(
            twins(&format!("actuator.kind = 'jets'\n{sensors}")),
            Some(vec![3, -2, 1, -4, -1])
        );
        let slots = "actuator = [{ kind = 'slot', angle = 80 }, { kind = 'slot', angle = -80 }]";
        assert_eq!(
            twins(&format!("{slots}\nsensors = [{{ kind = 'velocity', y = 0 }}]")),
            Some(vec![-1, 2, 1])
        );
        for lopsided in [
            "sensors = [{ angle = 160 }]".into(),
            "sensors = [{ angle = 160 }, { angle = 200, delay = 1 }]".into(),
            format!("actuator = {{ kind = 'rotation', min = -1 }}\n{sensors}"),
            format!("{slots}\n{sensors}\ncost.penalty = [1, 2]"),
            "actuator.kind = 'jets'\nsensors = [{ kind = 'drag' }]".into(),
            "plant.kind = 'lorenz'".into(),
        ] {
            assert_eq!(twins(&lopsided), None, "{lopsided}");
        }
    }
}
