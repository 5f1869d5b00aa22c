//! The picture in the README: the real browser on the demo corpus, as SVG.

use std::fmt::Write;

use vt100::{Cell, Color, Screen};

use crate::session::{BINARY, Folder, Session};

const COLUMNS: u16 = 136;
const ROWS: u16 = 34;
const CELL: (u32, u32) = (9, 19);
const MARGIN: u32 = 14;
const PAPER: &str = "#1b1f27";
const INK: &str = "#d5dae3";
const PALETTE: [&str; 8] = [PAPER, "#f27983", "#9bd17f", "#eac36f", "#70a9f5", "#d49bf0", "#62c7d6", INK];

#[test]
fn picture() {
    let folder = Folder::new();
    let mut command = folder.command(BINARY, &["demo-corpus"]);
    command.cwd(env!("CARGO_MANIFEST_DIR"));
    let mut browser = Session::sized(command, COLUMNS, ROWS);
    browser.see("● watching").see("42 documents, ").see("Marit Aldervik").see("persName  9").see("q quit");
    let picture = svg(browser.screen());
    assert!(roxmltree::Document::parse(&picture).unwrap().descendants().any(|node| node.text() == Some("teiscope")));
    if let Some(file) = std::env::var_os("TEISCOPE_PICTURE") {
        std::fs::write(file, picture).unwrap();
    }
}

fn svg(screen: &Screen) -> String {
    let (width, height) = (u32::from(COLUMNS) * CELL.0 + 2 * MARGIN, u32::from(ROWS) * CELL.1 + 2 * MARGIN);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' width='{width}' font-size='15' \
         font-family='DejaVu Sans Mono, Menlo, Consolas, monospace'>\n\
         <rect width='{width}' height='{height}' rx='8' fill='{PAPER}'/>\n"
    );
    for row in 0..ROWS {
        let cells: Vec<(u32, &Cell)> = (0..COLUMNS).filter_map(|at| Some((at.into(), screen.cell(row, at)?))).collect();
        let top = MARGIN + u32::from(row) * CELL.1;
        for run in cells.chunk_by(|(_, one), (_, other)| look(one) == look(other)) {
            draw(&mut svg, run, top).unwrap();
        }
        svg.push('\n');
    }
    svg + "</svg>\n"
}

fn look(cell: &Cell) -> (&'static str, bool, bool, bool) {
    let colour = if let Color::Idx(index) = cell.fgcolor() { PALETTE[usize::from(index % 8)] } else { INK };
    (colour, cell.bold(), cell.dim(), cell.inverse())
}

/// Borders are drawn as lines and each word is placed by itself, so that any font keeps to the grid.
fn draw(svg: &mut String, run: &[(u32, &Cell)], top: u32) -> std::fmt::Result {
    let ((colour, bold, dim, inverse), left) = (look(run[0].1), |column: u32| MARGIN + column * CELL.0);
    if inverse {
        let (x, width) = (left(run[0].0), run.len() as u32 * CELL.0);
        write!(svg, "<rect x='{x}' y='{top}' width='{width}' height='{}' fill='{colour}'/>", CELL.1)?;
    }
    let (ink, opacity) = (if inverse { PAPER } else { colour }, if dim { " opacity='.55'" } else { "" });
    let is_letter = |cell: &Cell| cell.contents().is_ascii() && !cell.contents().trim().is_empty();
    let is_rule = |one: &Cell, other: &Cell| {
        (["─", "━"].contains(&one.contents()) || ("▁"..="█").contains(&one.contents()))
            && one.contents() == other.contents()
    };
    for word in run.chunk_by(|(_, one), (_, other)| is_letter(one) && is_letter(other) || is_rule(one, other)) {
        let (x, width) = (left(word[0].0), word.len() as u32 * CELL.0);
        let text: String = word.iter().map(|(_, cell)| cell.contents()).collect();
        let (path, thickness) = match word[0].1.contents() {
            "" | " " => continue,
            "─" => (format!("m0 9.5h{width}"), 1),
            "━" => (format!("m0 9.5h{width}"), 4),
            "╸" => ("m0 9.5h4.5".into(), 4),
            block if ("▁"..="█").contains(&block) => {
                let eighths = block.chars().next().map_or(0, |block| block as u32 - '▀' as u32);
                let height = f64::from(eighths * CELL.1) / 8.0;
                (format!("m{} 19v-{height}", f64::from(width) / 2.0), width)
            }
            "│" => ("m4.5 0v19".into(), 1),
            "╭" => ("m4.5 19v-5q0-4.5 4.5-4.5".into(), 1),
            "╮" => ("m4.5 19v-5q0-4.5-4.5-4.5".into(), 1),
            "╰" => ("m4.5 0v5q0 4.5 4.5 4.5".into(), 1),
            "╯" => ("m4.5 0v5q0 4.5-4.5 4.5".into(), 1),
            _ => {
                let (y, weight) = (top + 14, if bold { " font-weight='bold'" } else { "" });
                let length = if word.len() > 1 { format!(" textLength='{width}'") } else { String::new() };
                let text = text.replace('&', "&amp;").replace('<', "&lt;");
                write!(svg, "<text x='{x}' y='{y}' fill='{ink}'{weight}{opacity}{length}>{text}</text>")?;
                continue;
            }
        };
        write!(svg, "<path d='M{x} {top}{path}' fill='none' stroke='{ink}' stroke-width='{thickness}'{opacity}/>")?;
    }
    Ok(())
}
