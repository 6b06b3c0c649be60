//! The meters of all the tests. Each fails on a sample that is not finite, which `f32::max` and
//! every comparison would pass over, and on no samples at all.

#[track_caller]
pub fn finite(values: &[f32]) -> &[f32] {
    assert!(!values.is_empty(), "there is nothing to measure");
    if let Some(index) = values.iter().position(|value| !value.is_finite()) {
        panic!("value {index} is {}", values[index]);
    }
    values
}

#[track_caller]
pub fn mean(values: &[f32]) -> f32 {
    let sum: f64 = finite(values).iter().copied().map(f64::from).sum();
    (sum / values.len() as f64) as f32
}

#[track_caller]
pub fn peak(values: &[f32]) -> f32 {
    finite(values)
        .iter()
        .fold(0.0, |peak, value| value.abs().max(peak))
}

#[track_caller]
pub fn deviation(values: &[f32]) -> f32 {
    covariance(values, values).sqrt()
}

#[track_caller]
fn covariance(a: &[f32], b: &[f32]) -> f32 {
    let (mean_a, mean_b) = (mean(a), mean(b));
    let products = a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b));
    mean(&products.collect::<Vec<_>>())
}

#[track_caller]
pub fn correlation(a: &[f32], b: &[f32]) -> f32 {
    covariance(a, b) / (deviation(a) * deviation(b))
}

#[track_caller]
pub fn level_db(samples: &[f32]) -> f32 {
    let powers: Vec<f32> = samples.iter().map(|sample| sample * sample).collect();
    10.0 * (mean(&powers) + 1e-30).log10()
}

pub fn difference(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

#[track_caller]
pub fn assert_within(what: &str, value: f32, range: std::ops::RangeInclusive<f32>) {
    assert!(
        range.contains(&value),
        "{what}: {value} is not within {range:?}"
    );
}
