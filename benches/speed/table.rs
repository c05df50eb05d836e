//! Figures as Markdown tables that also read well in a terminal.

/// The first row is the heading. The first column is set left and the others right.
pub fn table(rows: &[Vec<String>]) -> String {
    let widest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).max(3);
    let widths: Vec<usize> = (0..rows[0].len()).map(widest).collect();
    let line = |cell: &dyn Fn(usize, usize) -> String| {
        let cells: Vec<String> =
            widths.iter().enumerate().map(|(column, &width)| cell(column, width)).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let mut lines: Vec<String> = rows
        .iter()
        .map(|row| {
            line(&|column, width| match column {
                0 => format!("{:<width$}", row[column]),
                _ => format!("{:>width$}", row[column]),
            })
        })
        .collect();
    lines.insert(1, line(&|column, width| format!("{:->width$}", if column == 0 { "" } else { ":" })));
    lines.concat()
}

/// With about three significant digits.
pub fn number(value: f64) -> String {
    let decimals = [100.0, 10.0, 0.1].iter().filter(|&&bound| value < bound).count();
    format!("{value:.decimals$}")
}

pub fn milliseconds(seconds: f64) -> String {
    format!("{} ms", number(seconds * 1e3))
}

pub fn mebibytes(bytes: f64) -> String {
    format!("{} MiB", number(bytes / f64::from(1 << 20)))
}
