//! Which site each row of a table belongs to, from its indices or its position in space.

use crate::{
    files::Fault,
    model::{Geometry, Grid, Site},
};

/// How far from a site a rounded position may lie, in lattice spacings.
const TOLERANCE: f64 = 0.1;

/// Kept small, as there may be four million.
#[derive(Clone, Copy)]
pub struct Row {
    pub place: [f32; 2],
    pub line: u32,
}

impl Row {
    fn fault(&self, cause: String) -> Fault {
        Fault::at(self.line as usize, cause)
    }
}

pub struct Arrangement {
    /// For each site in our order, the number of its row.
    pub rows: Vec<u32>,
    /// `None` if the table gives indices, which fit either grid.
    pub grid: Option<Grid>,
    pub note: Option<String>,
}

/// Every site of the lattice must have one row.
pub fn arrange(rows: &[Row]) -> Result<Arrangement, Fault> {
    let indexed = rows.iter().filter(|row| row.place.into_iter().all(is_index)).count();
    by_indices(rows).or_else(|of_indices| {
        by_positions(rows)
            .map_err(|of_positions| if 2 * indexed > rows.len() { of_indices } else { of_positions })
    })
}

/// L itself is allowed, since indices may start at 1.
fn is_index(number: f32) -> bool {
    number.fract() == 0.0 && (0.0..=Geometry::MAX_SIZE as f32).contains(&number)
}

fn by_indices(rows: &[Row]) -> Result<Arrangement, Fault> {
    let indices = |row: &Row| match ["x", "y"].into_iter().zip(row.place).find(|pair| !is_index(pair.1)) {
        None => Ok(row.place.map(|index| index as u16)),
        Some((name, number)) => Err(row.fault(format!(
            "{name} must be a whole number from 0 to {}, a site's index, not {number}",
            Geometry::MAX_SIZE
        ))),
    };
    let sites: Vec<_> = rows.iter().map(indices).collect::<Result<_, _>>()?;
    let from_one = sites.as_flattened().iter().all(|&index| index > 0);
    let note = from_one.then(|| "the indices were taken to start at 1".into());
    Ok(Arrangement { rows: in_order(&sites, rows, from_one.into())?, grid: None, note })
}

/// Solves r = r₀ + a·(i·a₁ + j·a₂). The rows of the lattice run along x, so the range of y gives the spacing a.
fn by_positions(rows: &[Row]) -> Result<Arrangement, Fault> {
    let (count, size) = (rows.len(), rows.len().isqrt());
    if size * size != count || size < Geometry::MIN_SIZE {
        return Err(Fault::new(format!(
            "x and y are not indices, and {count} positions do not fill an L×L lattice with L from {}",
            Geometry::MIN_SIZE
        )));
    }
    let places = || rows.iter().map(|row| row.place.map(f64::from));
    let y0 = places().map(|[_, y]| y).fold(f64::INFINITY, f64::min);
    let row_distance = places().map(|[_, y]| y - y0).fold(0.0, f64::max) / (size - 1) as f64;
    let x0 =
        places().filter(|[_, y]| y - y0 < 0.5 * row_distance).map(|[x, _]| x).fold(f64::INFINITY, f64::min);

    // The sites of the rows, up to the first that lies on none.
    let fitted = |grid: Grid| {
        let spacing = row_distance / grid.row_height();
        let site = |[x, y]: [f64; 2]| {
            let j = (y - y0) / row_distance;
            let i = (x - x0) / spacing - grid.shear() * j.round();
            // Other programs cut a rectangle or the mirrored rhombus from the triangular lattice.
            let column = if grid == Grid::Triangular { i.round().rem_euclid(size as f64) } else { i.round() };
            let is_on_site = [i, j].iter().all(|index| (index - index.round()).abs() < TOLERANCE);
            (is_on_site && column >= 0.0).then_some(([column as u16, j.round() as u16], column != i.round()))
        };
        let (sites, wrapped): (Vec<_>, Vec<_>) = places().map_while(site).unzip();
        (grid, spacing, sites, wrapped.contains(&true))
    };
    let [square, triangular] = [Grid::Square, Grid::Triangular].map(fitted);
    let (grid, spacing, sites, is_wrapped) = std::cmp::max_by_key(square, triangular, |fit| fit.2.len());
    if let Some(row @ Row { place: [x, y], .. }) = rows.get(sites.len()) {
        return Err(row.fault(format!(
            "({x}, {y}) is neither a site's indices nor its position on a {size}×{size} square or triangular \
                 lattice whose rows run along x"
        )));
    }

    let rows = in_order(&sites, rows, 0)?;
    if grid == Grid::Square && spacing == 1.0 && x0.fract() == 0.0 && y0.fract() == 0.0 {
        let note = Some(format!("the indices were taken to start at ({x0}, {y0})"));
        return Ok(Arrangement { rows, grid: None, note });
    }
    let name = if grid == Grid::Square { "square" } else { "triangular" };
    let moved = if is_wrapped { ", and moved by whole periods along x into our rhombus" } else { "" };
    let note = format!("x and y were taken as positions on a {name} lattice of spacing {spacing:.2e}{moved}");
    Ok(Arrangement { rows, grid: Some(grid), note: Some(note) })
}

/// The numbers of the rows, sorted by site. Memory grows with the rows that are there, never with an index that
/// one of them claims.
fn in_order(sites: &[[u16; 2]], rows: &[Row], first_index: usize) -> Result<Vec<u32>, Fault> {
    let mut sorted: Vec<_> = sites.iter().zip(0_u32..).map(|(&[x, y], row)| (y, x, row)).collect();
    sorted.sort_unstable();
    let line = |row: u32| rows[row as usize].line;
    if let Some(&[(y, x, first), (.., second)]) =
        sorted.array_windows().find(|[a, b]| (a.0, a.1) == (b.0, b.1))
    {
        let cause = format!("site ({x}, {y}) is repeated; it is also on line {}", line(first));
        return Err(rows[second as usize].fault(cause));
    }
    let size_by = |&(y, x, row): &(u16, u16, u32)| (usize::from(x.max(y)) + 1 - first_index, line(row));
    let (size, line) = sorted.iter().map(size_by).max().unwrap_or_default();
    let wanted = Geometry::triangular(size).sites().map(|Site { x, y }| (x + first_index, y + first_index));
    let is_absent = |&(place, site): &(usize, (usize, usize))| {
        sorted.get(place).is_none_or(|&(y, x, _)| (x.into(), y.into()) != site)
    };
    if let Some((_, (x, y))) = wanted.enumerate().find(is_absent) {
        let (count, needed) = (rows.len(), size * size);
        return Err(Fault::new(format!(
            "site ({x}, {y}) is missing: line {line} makes L = {size}, which needs {needed} rows, and there are {count}"
        )));
    }
    Ok(sorted.into_iter().map(|(.., row)| row).collect())
}
