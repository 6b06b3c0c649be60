//! Plain statistics. None takes an empty list.

/// The shares of a normal distribution that lie under one standard deviation each side of its mean.
pub const ONE_SD_SHARES: [f64; 2] = [0.16, 0.84];

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn standard_deviation(values: &[f64]) -> f64 {
    covariance(values, values).sqrt()
}

/// Pearson's, and 0 if either does not move.
pub fn correlation(one: &[f64], other: &[f64]) -> f64 {
    let scale = standard_deviation(one) * standard_deviation(other);
    covariance(one, other) / scale.max(f64::MIN_POSITIVE)
}

fn covariance(one: &[f64], other: &[f64]) -> f64 {
    let (one_mean, other_mean) = (mean(one), mean(other));
    let products = (one.iter().zip(other)).map(|(a, b)| (a - one_mean) * (b - other_mean));
    products.sum::<f64>() / one.len() as f64
}

pub fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

/// Interpolates between the two nearest values.
pub fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let place = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place as usize], sorted[place.ceil() as usize]);
    below + (above - below) * place.fract()
}

/// The least-squares parabola through evenly spaced values, at the same places.
pub fn fitted_parabola(values: &[f64]) -> Vec<f64> {
    // About the middle, a line and a parabola without its mean are orthogonal, so each is fitted alone.
    let middle = (values.len() - 1) as f64 / 2.0;
    let line: Vec<_> = (0..values.len()).map(|at| at as f64 - middle).collect();
    let bow: Vec<_> = line.iter().map(|x| x * x).collect();
    let mut fitted = vec![mean(values); values.len()];
    for shape in [line, bow] {
        let weight = covariance(values, &shape) / covariance(&shape, &shape);
        let shape_mean = mean(&shape);
        for (sum, value) in fitted.iter_mut().zip(shape) {
            *sum += weight * (value - shape_mean);
        }
    }
    fitted
}
