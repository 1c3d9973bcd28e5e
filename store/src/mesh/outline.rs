//! The wall of a body.

/// The closed curve that bounds a body, in D.
#[derive(Clone, Debug, PartialEq)]
pub enum Outline {
    /// A circle, which is drawn and measured exactly.
    Circle {
        /// The x and y of the centre.
        centre: [f64; 2],
        /// The radius.
        radius: f64,
    },
    /// Any other shape, as the x and y of its corners in order. The last is joined to the first.
    Polygon(Vec<[f64; 2]>),
}

impl Outline {
    /// The x of the body's front and of its rear.
    pub fn front_and_rear(&self) -> [f64; 2] {
        match self {
            Self::Circle { centre: [x, _], radius } => [x - radius, x + radius],
            Self::Polygon(corners) => {
                let mut front = f64::INFINITY;
                let mut rear = f64::NEG_INFINITY;
                for &[x, _] in corners {
                    front = front.min(x);
                    rear = rear.max(x);
                }
                [front, rear]
            }
        }
    }

    /// The distance from `point` to the wall. It is negative inside the body.
    pub fn signed_distance(&self, point: [f64; 2]) -> f64 {
        match self {
            Self::Circle { centre, radius } => distance(point, *centre) - radius,
            Self::Polygon(corners) => {
                let to_wall = distance(point, nearest_on_polygon(corners, point));
                if is_inside_polygon(corners, point) { -to_wall } else { to_wall }
            }
        }
    }

    /// The point of the wall that is nearest to `point`, which must not be a circle's centre.
    pub fn nearest_point(&self, point: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Circle { centre, radius } => {
                let scale = radius / distance(point, *centre);
                [0, 1].map(|axis| centre[axis] + (point[axis] - centre[axis]) * scale)
            }
            Self::Polygon(corners) => nearest_on_polygon(corners, point),
        }
    }
}

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The two ends of each side.
fn sides(corners: &[[f64; 2]]) -> impl Iterator<Item = [[f64; 2]; 2]> {
    (0..corners.len()).map(|side| [corners[side], corners[(side + 1) % corners.len()]])
}

fn nearest_on_polygon(corners: &[[f64; 2]], point: [f64; 2]) -> [f64; 2] {
    let mut nearest = corners[0];
    for [start, end] in sides(corners) {
        let [dx, dy] = [end[0] - start[0], end[1] - start[1]];
        let squared_length = dx * dx + dy * dy;
        if squared_length == 0.0 {
            continue;
        }
        let projection = (point[0] - start[0]) * dx + (point[1] - start[1]) * dy;
        let share = (projection / squared_length).clamp(0.0, 1.0);
        let on_side = [start[0] + share * dx, start[1] + share * dy];
        if distance(point, on_side) < distance(point, nearest) {
            nearest = on_side;
        }
    }
    nearest
}

/// A point is inside if a ray from it, here in the direction of x, crosses an odd number of sides.
fn is_inside_polygon(corners: &[[f64; 2]], [x, y]: [f64; 2]) -> bool {
    let mut is_inside = false;
    for [[x1, y1], [x2, y2]] in sides(corners) {
        let spans_ray = (y1 > y) != (y2 > y);
        if spans_ray && x < x1 + (x2 - x1) * (y - y1) / (y2 - y1) {
            is_inside = !is_inside;
        }
    }
    is_inside
}
