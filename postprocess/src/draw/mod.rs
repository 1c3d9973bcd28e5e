//! Figures as SVG and as PNG drawn from that SVG, with the pages and tables that they go in.

mod axes;
mod colour;
mod escape;
mod figure;
mod map;
pub mod page;
pub mod picture;
mod raster;
mod scale;
pub mod spectrum;
pub mod states;
mod stroke;
pub mod text_table;
pub mod wake;

pub use axes::Axes;
pub use colour::{ColourScale, GREY, INK, MARK, PALE_GREY, WHITE, key_colour, policy_colour};
pub use figure::{Figure, Frame};
pub use map::{Map, View, greatest_size};
pub use raster::{rasterise, save_all};
pub use scale::{Scale, number, rounded};
pub use stroke::Stroke;
