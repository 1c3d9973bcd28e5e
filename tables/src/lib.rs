//! From one column of a text table to an evenly sampled signal.
//!
//! `read` takes the steps in order: find the rows (`table`), their columns (`columns`) and their times
//! (`clock`), read the numbers (`rows`), make the times rise (`restarts`), and even them out
//! (`resample`). Each step says in [`Notes`] what it did.
//! What could be read in two ways gets a warning, or an [`Error`] with the flag that settles it.
//!
//! ```
//! use wakelab_tables::Query;
//!
//! let rows: String = (0..20).map(|n| format!("{n},5;{}\n", n % 3)).collect();
//! let query = Query { column: "lift".into(), ..Query::default() };
//! let signal = query.parse(&format!("Time [s];Lift [N]\n{rows}"))?;
//! assert_eq!((signal.times[1], signal.values[1]), (1.5, 1.0));
//! # Ok::<(), wakelab_tables::Error>(())
//! ```

mod clock;
mod columns;
mod dialect;
mod error;
mod formats;
mod header;
mod line;
mod meaning;
mod notes;
mod number;
mod query;
mod read;
mod repeats;
mod resample;
mod restarts;
mod rows;
mod signal;
mod spelling;
mod table;
pub mod text;
mod timestamp;
mod turns;
mod usual;
mod vectors;

pub use error::Error;
pub use notes::Notes;
pub use number::Decimal;
pub use query::Query;
pub use signal::{FEWEST_ROWS, Signal};
