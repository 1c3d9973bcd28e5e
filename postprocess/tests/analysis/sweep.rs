//! The numbers that a sweep draws from its points.

use wakelab_postprocess::sweep::means::student_t;
use wakelab_postprocess::sweep::response::lock_in;

#[test]
fn lock_in_is_the_stretch_of_large_amplitudes_around_the_peak() {
    let curve =
        |sizes: &[f64]| (3..).zip(sizes).map(|(at, &size)| [at.into(), size]).collect::<Vec<_>>();
    assert_eq!(lock_in(&curve(&[0.07, 0.56, 0.5, 0.3, 0.08, 0.3])), Some([3.5, 6.5]));
    assert_eq!(lock_in(&curve(&[0.5, 0.4])), Some([3.0, 4.0]));
    assert_eq!(lock_in(&curve(&[0.01, 0.05, 0.02])), None);
}

#[test]
fn student_t_matches_the_tables() {
    for (freedom, tabled) in
        [(1, 12.706), (2, 4.303), (3, 3.182), (4, 2.776), (9, 2.262), (30, 2.042)]
    {
        assert!((student_t(freedom) / tabled - 1.0).abs() < 2e-3, "{freedom}");
    }
}
