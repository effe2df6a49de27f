//! Dense linear algebra: the only module that calls faer.
//!
//! Every routine runs on the calling thread, so results do not depend on the size of the pool.
//! Matrices are row-major.

use std::time::{Duration, Instant};

use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::solvers::Solve;
use faer::{Accum, Par};
use ndarray::Array2;

use crate::error::{Error, Result};

// Sizes that only affect speed and rounding. They are chosen, not measured.
/// From this many rows on, [`gram`] forms only one triangle.
const WORTH_A_TRIANGLE: usize = 48;
/// How many rows or columns a transposing loop visits at once, so that they stay in the cache.
const MIRROR_TILE: usize = 32;
const TRACE_TILE: usize = 16;

// Thresholds for rounding error and failure. They too are chosen, not measured.
/// A Cholesky pivot below this share of the largest is rounding error.
const SMALLEST_PIVOT: f64 = 8.0 * f64::EPSILON;
/// An SVD that misses its matrix by more than this share of the largest value has failed.
const LARGEST_RESIDUAL: f64 = 1e-11;
/// What is left of a Krylov vector below this share of the map is rounding error.
const INVARIANT_SUBSPACE: f64 = 1e-14;
const MOST_SVD_ITERATIONS: usize = 100_000;

pub type View<'a> = faer::MatRef<'a, f64>;
pub type ViewMut<'a> = faer::MatMut<'a, f64>;

/// The first `rows * columns` values of `data` as a matrix.
pub fn view(data: &[f64], rows: usize, columns: usize) -> View<'_> {
    View::from_row_major_slice(&data[..rows * columns], rows, columns)
}

pub fn view_mut(data: &mut [f64], rows: usize, columns: usize) -> ViewMut<'_> {
    ViewMut::from_row_major_slice_mut(&mut data[..rows * columns], rows, columns)
}

pub fn values(matrix: &Array2<f64>) -> &[f64] {
    matrix.as_slice().expect("matrices are built row-major")
}

pub fn values_mut(matrix: &mut Array2<f64>) -> &mut [f64] {
    matrix.as_slice_mut().expect("matrices are built row-major")
}

pub fn into_values(matrix: Array2<f64>) -> Vec<f64> {
    let (values, _) = matrix.into_raw_vec_and_offset();
    values
}

pub fn of(matrix: &Array2<f64>) -> View<'_> {
    view(values(matrix), matrix.nrows(), matrix.ncols())
}

pub fn of_mut(matrix: &mut Array2<f64>) -> ViewMut<'_> {
    let (rows, columns) = matrix.dim();
    view_mut(values_mut(matrix), rows, columns)
}

/// `out = factor · left · right`
pub fn set_product(out: ViewMut<'_>, left: View<'_>, right: View<'_>, factor: f64) {
    faer::linalg::matmul::matmul(out, Accum::Replace, left, right, factor, Par::Seq);
}

/// `out += factor · left · right`
pub fn add_product(out: ViewMut<'_>, left: View<'_>, right: View<'_>, factor: f64) {
    faer::linalg::matmul::matmul(out, Accum::Add, left, right, factor, Par::Seq);
}

pub fn product(left: View<'_>, right: View<'_>) -> Array2<f64> {
    let mut out = Array2::zeros((left.nrows(), right.ncols()));
    set_product(of_mut(&mut out), left, right, 1.0);
    out
}

/// Flops per second of products of two square matrices, on this thread, over at least `duration`.
pub fn sustained_flop_rate(size: usize, duration: Duration) -> f64 {
    let factor = Array2::from_elem((size, size), 0.5);
    let mut out = Array2::zeros((size, size));
    let mut flops = 0.0;
    let started = Instant::now();
    while started.elapsed() < duration {
        set_product(of_mut(&mut out), of(&factor), of(&factor), 1.0);
        flops += 2.0 * (size as f64).powi(3);
    }
    flops / started.elapsed().as_secs_f64()
}

/// `matrix · matrixᵀ`
pub fn gram(matrix: View<'_>) -> Array2<f64> {
    let n = matrix.nrows();
    if n < WORTH_A_TRIANGLE {
        return product(matrix, matrix.transpose());
    }
    let mut out = Array2::zeros((n, n));
    let lower = BlockStructure::TriangularLower;
    let full = BlockStructure::Rectangular;
    let target = of_mut(&mut out);
    triangular::matmul(target, lower, Accum::Replace, matrix, full, matrix.transpose(), full, 1.0, Par::Seq);
    mirror_lower_triangle(&mut out);
    out
}

pub fn mirror_lower_triangle(matrix: &mut Array2<f64>) {
    let n = matrix.nrows();
    let data = values_mut(matrix);
    for first in (0..n).step_by(MIRROR_TILE) {
        for row in 0..n.min(first + MIRROR_TILE) {
            for column in first.max(row + 1)..n.min(first + MIRROR_TILE) {
                data[row * n + column] = data[column * n + row];
            }
        }
    }
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let mut out = [0.0];
    set_product(view_mut(&mut out, 1, 1), view(left, 1, left.len()), view(right, right.len(), 1), 1.0);
    out[0]
}

/// tr(`left · right`), in tiles so that the transposed factor stays in the cache.
pub fn trace_of_product(left: &Array2<f64>, right: &Array2<f64>) -> f64 {
    let (height, width) = left.dim();
    let left = values(left);
    let right = values(right);
    let tile = |first: usize| -> f64 {
        let rows = first..height.min(first + TRACE_TILE);
        (0..width).map(|j| rows.clone().map(|i| left[i * width + j] * right[j * height + i]).sum::<f64>()).sum()
    };
    (0..height).step_by(TRACE_TILE).map(tile).sum()
}

/// `target += factor · source`
pub fn add_scaled(target: &mut [f64], source: &[f64], factor: f64) {
    for (sum, term) in target.iter_mut().zip(source) {
        *sum += factor * term;
    }
}

/// A wide matrix R with Rᵀ R ≈ G, by Cholesky's method with diagonal pivots.
pub struct Root {
    pub matrix: Array2<f64>,
    /// Whether it stopped before the rest of G was rounding error.
    pub is_partial: bool,
}

impl Root {
    /// `is_enough` sees the falling pivots, the next one included.
    pub fn new(gram: &Array2<f64>, is_enough: impl Fn(&[f64]) -> bool) -> Self {
        let n = gram.nrows();
        let mut remaining = gram.diag().to_vec();
        let floor = (SMALLEST_PIVOT * remaining.iter().fold(0.0, |x: f64, &y| x.max(y))).max(f64::MIN_POSITIVE);
        let mut rows = Vec::new();
        let mut pivots = Vec::new();
        let mut is_partial = false;
        for rank in 0..n {
            let pivot = (0..n).fold(0, |best, i| if remaining[i] > remaining[best] { i } else { best });
            if remaining[pivot] <= floor {
                break;
            }
            pivots.push(remaining[pivot]);
            is_partial = is_enough(&pivots);
            if is_partial {
                break;
            }
            rows.extend_from_slice(&values(gram)[pivot * n..][..n]);
            let (done, row) = rows.split_at_mut(rank * n);
            let done = view(done, rank, n);
            add_product(view_mut(row, 1, n), done.subcols(pivot, 1).transpose(), done, -1.0);
            let scale = remaining[pivot].sqrt().recip();
            for (entry, rest) in row.iter_mut().zip(&mut remaining) {
                *entry *= scale;
                *rest -= *entry * *entry;
            }
            remaining[pivot] = 0.0;
        }
        let matrix = Array2::from_shape_vec((rows.len() / n.max(1), n), rows).expect("one row for each pivot");
        Self { matrix, is_partial }
    }
}

/// An eigenvalue of a real matrix, with a real vector. The vectors of a complex pair span its plane.
pub struct Eigenpair {
    pub modulus: f64,
    pub real_part: f64,
    pub vector: Vec<f64>,
}

/// By falling modulus.
///
/// Each vector comes from inverse iteration with a start of its own, so that those of a multiplet are independent.
pub fn eigenpairs(matrix: &Array2<f64>) -> Result<Vec<Eigenpair>> {
    if matrix.is_empty() {
        return Ok(Vec::new());
    }
    let failed = || Error::Numerical("an eigenvalue problem has no finite solution".into());
    let scale = matrix.fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
    let scaled = Some(matrix / scale).filter(|own| own.iter().all(|x| x.is_finite())).ok_or_else(failed)?;
    let (size, mut random) = (matrix.nrows(), fastrand::Rng::with_seed(1));
    let mut pairs = Vec::new();
    for value in of(&scaled).eigenvalues().map_err(|_| failed())? {
        let nearby = value * (1.0 + 1e-7) + 1e-15;
        let shifted =
            faer::Mat::from_fn(size, size, |i, j| scaled[[i, j]] - nearby * f64::from(i == j)).partial_piv_lu();
        let start = faer::Col::from_fn(size, |_| faer::c64::new(random.f64() - 0.5, random.f64() - 0.5));
        let vector = shifted.solve(shifted.solve(start)).iter().map(|entry| entry.re).collect();
        pairs.push(Eigenpair { modulus: scale * value.norm(), real_part: scale * value.re, vector });
    }
    pairs.sort_by(|x, y| y.modulus.total_cmp(&x.modulus));
    Ok(pairs)
}

/// `matrix = leftᵀ · diag(values) · right`, with falling values and a singular vector in each row.
pub struct Svd {
    pub left: Array2<f64>,
    pub values: Vec<f64>,
    pub right: Array2<f64>,
}

impl Svd {
    pub fn new(matrix: &Array2<f64>) -> Result<Self> {
        let failed = || Error::Numerical("a singular value decomposition failed; try another D".into());
        if !matrix.iter().all(|x| x.is_finite()) {
            return Err(failed());
        }
        // Sectors that hardly occur would underflow inside the factorisation.
        let scale = matrix.fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
        let matrix = matrix / scale;
        let sound = |svd: &Self| svd.reproduces(&matrix);
        let first = Self::by_faer(&matrix).filter(sound);
        let mut svd = first.or_else(|| Self::by_nalgebra(&matrix).filter(sound)).ok_or_else(failed)?;
        svd.values.iter_mut().for_each(|value| *value *= scale);
        Ok(svd)
    }

    fn by_faer(matrix: &Array2<f64>) -> Option<Self> {
        let svd = of(matrix).thin_svd().ok()?;
        let rows = |m: View<'_>| Array2::from_shape_fn((m.ncols(), m.nrows()), |(i, j)| m[(j, i)]);
        let values = svd.S().column_vector().iter().copied().collect();
        Some(Self { left: rows(svd.U()), values, right: rows(svd.V()) })
    }

    fn by_nalgebra(matrix: &Array2<f64>) -> Option<Self> {
        let dense = nalgebra::DMatrix::from_row_slice(matrix.nrows(), matrix.ncols(), values(matrix));
        let svd = dense.try_svd(true, true, f64::EPSILON, MOST_SVD_ITERATIONS)?;
        let u = svd.u?;
        let v_t = svd.v_t?;
        Some(Self {
            left: Array2::from_shape_fn((u.ncols(), u.nrows()), |(i, j)| u[(j, i)]),
            values: svd.singular_values.iter().copied().collect(),
            right: Array2::from_shape_fn(v_t.shape(), |index| v_t[index]),
        })
    }

    /// Compares both sides on one probe vector, which costs little and catches a broken result.
    fn reproduces(&self, matrix: &Array2<f64>) -> bool {
        let probe = ndarray::Array1::from_shape_fn(matrix.ncols(), |i| (1.0 + i as f64).sin());
        let inner = self.right.dot(&probe) * ndarray::aview1(&self.values);
        let residual = inner.dot(&self.left) - matrix.dot(&probe);
        let allowed = LARGEST_RESIDUAL * self.values.first().unwrap_or(&0.0);
        residual.iter().all(|x| x.abs() <= allowed)
    }
}

/// The Ritz values of a linear map after at most `steps` steps of Arnoldi's method, as their real parts, by
/// falling modulus. An eigenvalue that is exactly degenerate appears once.
pub fn ritz_values(map: impl Fn(&[f64]) -> Result<Vec<f64>>, start: &[f64], steps: usize) -> Result<Vec<f64>> {
    let unit = |vector: &[f64], norm: f64| vector.iter().map(|x| x / norm).collect::<Vec<f64>>();
    let mut basis = vec![unit(start, dot(start, start).sqrt())];
    let mut hessenberg = Array2::zeros((steps + 1, steps));
    let mut size = 0;
    while size < steps {
        let mut next = map(&basis[size])?;
        // The second pass removes what rounding left of the first.
        for (i, earlier) in basis.iter().enumerate().cycle().take(2 * basis.len()) {
            let overlap = dot(earlier, &next);
            hessenberg[[i, size]] += overlap;
            add_scaled(&mut next, earlier, -overlap);
        }
        let rest = dot(&next, &next).sqrt();
        hessenberg[[size + 1, size]] = rest;
        size += 1;
        if rest <= INVARIANT_SUBSPACE * hessenberg.fold(0.0, |most: f64, x| most.max(x.abs())) {
            break;
        }
        basis.push(unit(&next, rest));
    }
    let is_finite = hessenberg.iter().all(|x| x.is_finite());
    let values = is_finite.then(|| of(&hessenberg).submatrix(0, 0, size, size).eigenvalues().ok()).flatten();
    let mut values = values.ok_or_else(|| Error::Numerical("an eigenvalue problem failed; try another D".into()))?;
    values.sort_by(|x, y| y.re.hypot(y.im).total_cmp(&x.re.hypot(x.im)));
    Ok(values.iter().map(|value| value.re).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn sample(rows: usize, columns: usize) -> Array2<f64> {
        Array2::from_shape_fn((rows, columns), |(i, j)| ((i * i + 7 * j * j + i * j) as f64).sin())
    }

    #[test]
    fn the_root_reveals_the_rank_and_reproduces_the_matrix() {
        let square = gram(of(&sample(70, 5)));
        assert_close(values(&square), values(&sample(70, 5).dot(&sample(70, 5).t())), 1e-13);
        let root = Root::new(&square, |_| false).matrix;
        assert_eq!(root.nrows(), 5);
        assert_close(values(&gram(of(&root).transpose())), values(&square), 1e-12);
    }

    #[test]
    fn the_fallback_agrees_with_the_first_choice() {
        let matrix = sample(9, 6);
        let first = Svd::by_faer(&matrix).unwrap();
        let second = Svd::by_nalgebra(&matrix).unwrap();
        assert!(first.reproduces(&matrix) && second.reproduces(&matrix));
        assert!(!first.reproduces(&(&matrix * 1.001)));
        assert_close(&first.values, &second.values, 1e-12);
    }
}
