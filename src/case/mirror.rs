//! Whether a case's sensors and actuators are their own mirror image in the x axis.

use wakelab_controller::{Image, Mirror};

use super::actuator::{Actuator, ActuatorKind};
use super::plant::PlantSection;
use super::sections::OneOrMany;
use super::sensor::{Component, Point, Sensor, SensorKind};

/// How the mirror maps the sensors and the actuators onto each other. There is none if the plant or
/// its devices are lopsided, or if a symmetric policy would be of no use.
pub fn of(
    plant: &PlantSection,
    sensors: &[Sensor],
    actuators: &[Actuator],
    penalties: &OneOrMany<f64>,
) -> Option<Mirror> {
    if !plant.has_mirror_symmetry() {
        return None;
    }
    let mut penalised = Vec::new();
    for (index, actuator) in actuators.iter().enumerate() {
        let penalty = penalties.for_channel(index);
        penalised.push(PenalisedActuator { actuator: actuator.clone(), penalty });
    }
    let channels = pair_up(&penalised)?;
    let sensors = pair_up(sensors)?;
    // If no sensor tells the two sides apart, a symmetric policy could never favour one.
    if are_unchanged(&sensors) && !are_unchanged(&channels) {
        return None;
    }
    Some(Mirror { sensors, channels })
}

fn are_unchanged(images: &[Image]) -> bool {
    images.iter().enumerate().all(|(index, image)| image.twin == index && !image.flips)
}

/// Pairs each device with its mirror image, if every one has that among them.
fn pair_up<D: Device>(devices: &[D]) -> Option<Vec<Image>> {
    let mut unpaired: Vec<usize> = (0..devices.len()).collect();
    let mut images = Vec::new();
    for device in devices {
        let flips = device.sign_flips()?;
        let wanted = device.mirrored().normalised();
        let position = unpaired.iter().position(|&index| devices[index].normalised() == wanted)?;
        images.push(Image { twin: unpaired.remove(position), flips });
    }
    Some(images)
}

/// A sensor or an actuator.
trait Device: PartialEq + Sized {
    /// Whether its number changes sign in the mirror; none if it is no part of a flow.
    fn sign_flips(&self) -> Option<bool>;

    /// The same device on the other side of the x axis.
    fn mirrored(&self) -> Self;

    /// The same device with its angle within one turn, so that −80° and 280° compare as equal.
    fn normalised(&self) -> Self;
}

impl Device for Sensor {
    fn sign_flips(&self) -> Option<bool> {
        match self.kind {
            SensorKind::WallPressure { .. } | SensorKind::Drag | SensorKind::Pressure(_) => {
                Some(false)
            }
            SensorKind::WallShear { .. } | SensorKind::Lift | SensorKind::Vorticity(_) => {
                Some(true)
            }
            SensorKind::Velocity { component, .. }
            | SensorKind::Displacement { component }
            | SensorKind::BodyVelocity { component } => Some(component == Component::Y),
            SensorKind::State { .. } | SensorKind::Reading => None,
        }
    }

    fn mirrored(&self) -> Self {
        let mut image = self.clone();
        match &mut image.kind {
            SensorKind::WallPressure { angle, .. } | SensorKind::WallShear { angle } => {
                *angle = -*angle
            }
            SensorKind::Velocity { at: Point { y, .. }, .. }
            | SensorKind::Pressure(Point { y, .. })
            | SensorKind::Vorticity(Point { y, .. }) => *y = -*y,
            SensorKind::Lift
            | SensorKind::Drag
            | SensorKind::Displacement { .. }
            | SensorKind::BodyVelocity { .. }
            | SensorKind::State { .. }
            | SensorKind::Reading => {}
        }
        image
    }

    fn normalised(&self) -> Self {
        let mut sensor = self.clone();
        if let SensorKind::WallPressure { angle, .. } | SensorKind::WallShear { angle } =
            &mut sensor.kind
        {
            *angle = angle.rem_euclid(360.0);
        }
        sensor
    }
}

/// An actuator with the penalty on its action, which its mirror image must share.
#[derive(Clone, PartialEq)]
struct PenalisedActuator {
    actuator: Actuator,
    penalty: f64,
}

impl Device for PenalisedActuator {
    fn sign_flips(&self) -> Option<bool> {
        match self.actuator.kind {
            ActuatorKind::Transpiration | ActuatorKind::Slot { .. } => Some(false),
            ActuatorKind::Rotation | ActuatorKind::Jets { .. } => Some(true),
            ActuatorKind::Force { component } => Some(component == Component::Y),
            ActuatorKind::Forcing | ActuatorKind::Signal => None,
        }
    }

    fn mirrored(&self) -> Self {
        let mut image = self.clone();
        if let ActuatorKind::Slot { angle, .. } = &mut image.actuator.kind {
            *angle = -*angle;
        }
        if self.sign_flips() == Some(true) {
            image.actuator.min = -self.actuator.max;
            image.actuator.max = -self.actuator.min;
        }
        image
    }

    fn normalised(&self) -> Self {
        let mut copy = self.clone();
        if let ActuatorKind::Slot { angle, .. } = &mut copy.actuator.kind {
            *angle = angle.rem_euclid(360.0);
        }
        copy
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::case::defaults::{fill_actuator, fill_sensor};
    use crate::case::plant::Lorenz;
    use crate::case::polar::Cylinder;
    use crate::case::{Resolution, Start};

    const CYLINDER: PlantSection = PlantSection::Cylinder(Cylinder {
        reynolds: 200.0,
        resolution: Resolution::Standard,
        start: Start::Developed,
        wake_length: None,
        grid: None,
        gusts: None,
        spring: None,
        oscillation: None,
    });

    /// The devices in a list of tables, with their defaults filled in.
    fn devices<D: serde::de::DeserializeOwned>(tables: &Value, fill: fn(&mut Value)) -> Vec<D> {
        let mut tables = tables.clone();
        for table in tables.as_array_mut().unwrap() {
            fill(table);
        }
        serde_json::from_value(tables).unwrap()
    }

    /// Each sensor's twin, and then each actuator's; negative where the sign flips, and counted from 1.
    fn twins(
        plant: &PlantSection,
        sensors: &Value,
        actuators: &Value,
        penalties: &[f64],
    ) -> Option<Vec<i64>> {
        let sensors = devices(sensors, fill_sensor);
        let actuators = devices(actuators, fill_actuator);
        let mirror = of(plant, &sensors, &actuators, &OneOrMany::Many(penalties.into()))?;
        let mut twins = Vec::new();
        for image in mirror.sensors.iter().chain(&mirror.channels) {
            let number = image.twin as i64 + 1;
            twins.push(if image.flips { -number } else { number });
        }
        Some(twins)
    }

    #[test]
    fn devices_pair_up_only_with_their_exact_mirror_images() {
        let top = json!({ "kind": "wall-pressure", "angle": 160 });
        let bottom = json!({ "kind": "wall-pressure", "angle": 200 });
        let sensors =
            json!([top, { "kind": "lift" }, bottom, { "kind": "wall-shear", "angle": 180 }]);
        let jets = json!([{ "kind": "jets" }]);
        assert_eq!(twins(&CYLINDER, &sensors, &jets, &[1.0]), Some(vec![3, -2, 1, -4, -1]));
        let slots = json!([{ "kind": "slot", "angle": 80 }, { "kind": "slot", "angle": -80 }]);
        let on_axis = json!([{ "kind": "velocity", "y": 0 }]);
        assert_eq!(twins(&CYLINDER, &on_axis, &slots, &[1.0, 1.0]), Some(vec![-1, 2, 1]));

        let transpiration = json!([{ "kind": "transpiration" }]);
        let late = json!({ "kind": "wall-pressure", "angle": 200, "delay": 1 });
        let lopsided_rotation = json!([{ "kind": "rotation", "min": -1 }]);
        assert_eq!(twins(&CYLINDER, &json!([top]), &transpiration, &[1.0]), None);
        assert_eq!(twins(&CYLINDER, &json!([top, late]), &transpiration, &[1.0]), None);
        assert_eq!(twins(&CYLINDER, &sensors, &lopsided_rotation, &[1.0]), None);
        assert_eq!(twins(&CYLINDER, &sensors, &slots, &[1.0, 2.0]), None);
        assert_eq!(twins(&CYLINDER, &json!([{ "kind": "drag" }]), &jets, &[1.0]), None);
        let lorenz = PlantSection::Lorenz(Lorenz { sigma: 10.0, r: 28.0, b: 2.0 });
        assert_eq!(twins(&lorenz, &sensors, &jets, &[1.0]), None);
    }
}
