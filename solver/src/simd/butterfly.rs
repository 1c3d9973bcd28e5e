//! Short discrete Fourier transforms, `y_q = Σ_p x_p exp(+2πi·pq/R)`, held in registers.

use std::f64::consts::FRAC_1_SQRT_2;

use super::lanes::Lanes;

/// One complex number in each lane: real parts, then imaginary parts.
pub type Complex<V> = [V; 2];

/// The lengths that [`butterfly`] handles.
pub const RADICES: [usize; 7] = [9, 8, 6, 5, 4, 3, 2];

/// The complex product.
#[inline(always)]
pub fn times<V: Lanes>([a, b]: Complex<V>, [c, d]: Complex<V>) -> Complex<V> {
    [(a * c).minus_product(b, d), (a * d).plus_product(b, c)]
}

/// Transforms `R` values in place.
#[inline(always)]
pub fn butterfly<V: Lanes, const R: usize>(values: &mut [Complex<V>; R]) {
    if V::CALLS_FOR_FMA {
        shared_butterfly(values);
    } else {
        inlined_butterfly(values);
    }
}

/// A butterfly that is full of calls gains nothing from being inlined, and its copies would be much
/// of the crate's build time.
#[inline(never)]
fn shared_butterfly<V: Lanes, const R: usize>(values: &mut [Complex<V>; R]) {
    inlined_butterfly(values);
}

#[inline(always)]
fn inlined_butterfly<V: Lanes, const R: usize>(values: &mut [Complex<V>; R]) {
    let x = values.as_mut_slice();
    match R {
        2 => [x[0], x[1]] = two(x[0], x[1]),
        3 => [x[0], x[1], x[2]] = three(x[0], x[1], x[2]),
        4 => [x[0], x[1], x[2], x[3]] = four(x[0], x[1], x[2], x[3]),
        5 => five(x),
        6 => six(x),
        8 => eight(x),
        9 => nine(x),
        _ => unreachable!("not one of RADICES"),
    }
}

/// `a ± b`.
#[inline(always)]
fn two<V: Lanes>(a: Complex<V>, b: Complex<V>) -> [Complex<V>; 2] {
    [[a[0] + b[0], a[1] + b[1]], [a[0] - b[0], a[1] - b[1]]]
}

/// `a ± i·b`.
#[inline(always)]
fn two_turned<V: Lanes>(a: Complex<V>, b: Complex<V>) -> [Complex<V>; 2] {
    [[a[0] - b[1], a[1] + b[0]], [a[0] + b[1], a[1] - b[0]]]
}

/// `a + factor·b`.
#[inline(always)]
fn plus_scaled<V: Lanes>(a: Complex<V>, factor: f64, b: Complex<V>) -> Complex<V> {
    let factor = V::constant(factor);
    [a[0].plus_product(factor, b[0]), a[1].plus_product(factor, b[1])]
}

/// `a ± i·factor·b`.
#[inline(always)]
fn two_scaled_turned<V: Lanes>(a: Complex<V>, factor: f64, b: Complex<V>) -> [Complex<V>; 2] {
    let factor = V::constant(factor);
    [
        [a[0].minus_product(factor, b[1]), a[1].plus_product(factor, b[0])],
        [a[0].plus_product(factor, b[1]), a[1].minus_product(factor, b[0])],
    ]
}

#[inline(always)]
fn three<V: Lanes>(a: Complex<V>, b: Complex<V>, c: Complex<V>) -> [Complex<V>; 3] {
    const SIN_120: f64 = 0.866_025_403_784_438_6;
    let [sum, difference] = two(b, c);
    let [first, second] = two_scaled_turned(plus_scaled(a, -0.5, sum), SIN_120, difference);
    [two(a, sum)[0], first, second]
}

#[inline(always)]
fn four<V: Lanes>(a: Complex<V>, b: Complex<V>, c: Complex<V>, d: Complex<V>) -> [Complex<V>; 4] {
    let (even, odd) = (two(a, c), two(b, d));
    let ([y0, y2], [y1, y3]) = (two(even[0], odd[0]), two_turned(even[1], odd[1]));
    [y0, y1, y2, y3]
}

#[inline(always)]
fn five<V: Lanes>(x: &mut [Complex<V>]) {
    const COS_72: f64 = 0.309_016_994_374_947_45;
    const COS_144: f64 = -0.809_016_994_374_947_5;
    const SIN_72: f64 = 0.951_056_516_295_153_5;
    /// sin 144° / sin 72°.
    const SIN_RATIO: f64 = 0.618_033_988_749_894_9;
    let cos_72 = V::constant(COS_72);
    let cos_144 = V::constant(COS_144);
    let sin_ratio = V::constant(SIN_RATIO);
    let mut cosines = [[V::zeroed(); 2]; 2];
    let mut sines = [[V::zeroed(); 2]; 2];
    // The real parts go first and then the imaginary ones, or AVX2 would run out of registers.
    for part in 0..2 {
        let (s1, d1) = (x[1][part] + x[4][part], x[1][part] - x[4][part]);
        let (s2, d2) = (x[2][part] + x[3][part], x[2][part] - x[3][part]);
        sines[0][part] = d1.plus_product(sin_ratio, d2);
        sines[1][part] = d2.minus_product(sin_ratio, d1);
        cosines[0][part] = x[0][part].plus_product(cos_72, s1).plus_product(cos_144, s2);
        cosines[1][part] = x[0][part].plus_product(cos_144, s1).plus_product(cos_72, s2);
        x[0][part] = x[0][part] + (s1 + s2);
    }
    [x[1], x[4]] = two_scaled_turned(cosines[0], SIN_72, sines[0]);
    [x[3], x[2]] = two_scaled_turned(cosines[1], SIN_72, sines[1]);
}

/// 2 and 3 are coprime, so no twiddle is needed.
#[inline(always)]
fn six<V: Lanes>(x: &mut [Complex<V>]) {
    let (even, odd) = (three(x[0], x[2], x[4]), three(x[3], x[5], x[1]));
    [x[0], x[3]] = two(even[0], odd[0]);
    [x[4], x[1]] = two(even[1], odd[1]);
    [x[2], x[5]] = two(even[2], odd[2]);
}

#[inline(always)]
fn eight<V: Lanes>(x: &mut [Complex<V>]) {
    let (even, odd) = (four(x[0], x[2], x[4], x[6]), four(x[1], x[3], x[5], x[7]));
    let diagonal = [odd[1][0] + odd[1][1], odd[1][1] - odd[1][0]];
    let antidiagonal = [odd[3][0] - odd[3][1], odd[3][0] + odd[3][1]];
    [x[0], x[4]] = two(even[0], odd[0]);
    [x[1], x[5]] = two_scaled_turned(even[1], FRAC_1_SQRT_2, diagonal);
    [x[2], x[6]] = two_turned(even[2], odd[2]);
    [x[3], x[7]] = two_scaled_turned(even[3], FRAC_1_SQRT_2, antidiagonal);
}

#[inline(always)]
fn nine<V: Lanes>(x: &mut [Complex<V>]) {
    // The twiddles turn by these angles, in degrees.
    let by_40 = [V::constant(0.766_044_443_118_978), V::constant(0.642_787_609_686_539_4)];
    let by_80 = [V::constant(0.173_648_177_666_930_36), V::constant(0.984_807_753_012_208)];
    let by_160 = [V::constant(-0.939_692_620_785_908_4), V::constant(0.342_020_143_325_668_7)];
    let (a, b, c) = (three(x[0], x[3], x[6]), three(x[1], x[4], x[7]), three(x[2], x[5], x[8]));
    [x[0], x[3], x[6]] = three(a[0], b[0], c[0]);
    [x[1], x[4], x[7]] = three(a[1], times(b[1], by_40), times(c[1], by_80));
    [x[2], x[5], x[8]] = three(a[2], times(b[2], by_80), times(c[2], by_160));
}
