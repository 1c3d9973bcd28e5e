//! Numbers in tables.

use wakelab_postprocess::draw::text_table::legible;

#[test]
fn a_small_cost_keeps_its_digits() {
    assert_eq!([1.31824, 3.512e-6, 0.0].map(legible), ["1.3182", "3.51e-6", "0.0000"]);
}
