//! Draws the sheet.

use std::error::Error;

use plotters::{coord::Shift, element::BitMapElement, prelude::*};

use super::measure::{BINS, Figures, Views};
use crate::picture::{self, FONT};

pub const SIZE: (u32, u32) = (1200, 1000);
/// The longest side of the texture's picture.
pub const TEXTURE: u32 = 400;

const INK: RGBColor = RGBColor(31, 96, 160);
const MARK: RGBColor = RGBColor(220, 60, 40);

type Area<'a> = DrawingArea<BitMapBackend<'a>, Shift>;
type Drawn<T = ()> = Result<T, Box<dyn Error>>;

/// A captioned chart with labelled axes. A macro, because each pair of ranges is a type of its own.
macro_rules! chart {
    ($area:expr, $caption:expr, $x:expr, $y:expr, $x_label:expr, $y_label:expr, $digits:expr) => {{
        let mut chart = ChartBuilder::on($area)
            .caption($caption, (FONT, 24))
            .margin(18)
            .x_label_area_size(48)
            .y_label_area_size(62)
            .build_cartesian_2d($x, $y)?;
        let brief = |value: &f64| ((value * $digits).round() / $digits).to_string();
        chart
            .configure_mesh()
            .max_light_lines(0)
            .x_labels(8)
            .x_label_formatter(&brief)
            .x_desc($x_label)
            .y_desc($y_label)
            .label_style((FONT, 17))
            .draw()?;
        chart
    }};
}

fn texture(area: &Area, views: &Views) -> Drawn {
    let area = area.margin(18, 0, 0, 0).titled("Texture", (FONT, 24))?;
    let (width, height) = views.texture.dimensions();
    let (left, top) = ((area.dim_in_pixel().0 - width) as i32 / 2, (TEXTURE - height) as i32 / 2 + 4);
    area.draw(
        &BitMapElement::with_ref((left, top), (width, height), &views.texture)
            .ok_or("the texture does not fit")?,
    )?;
    let y = top + (views.row_share * f64::from(height)) as i32;
    for (from, to) in [(left - 16, left - 3), (left + width as i32 + 2, left + width as i32 + 15)] {
        area.draw(&PathElement::new([(from, y), (to, y)], MARK.stroke_width(3)))?;
    }
    Ok(())
}

fn profile(area: &Area, figures: &Figures, views: &Views) -> Drawn {
    let (columns, heights) = (0.0..views.profile.len() as f64, figures.min.min(0.0)..figures.max.max(1.0));
    let mut chart =
        chart!(area, format!("Profile of row {}", views.row), columns, heights, "column", "height", 10.0);
    let points = views.profile.iter().enumerate().step_by(views.profile.len().div_ceil(4096));
    chart.draw_series(LineSeries::new(points.map(|(x, &height)| (x as f64, f64::from(height))), MARK))?;
    Ok(())
}

fn histogram(area: &Area, figures: &Figures) -> Drawn {
    let tallest = figures.histogram.iter().copied().fold(0.0, f64::max);
    let mut chart = chart!(area, "Histogram", 0.0..1.0, 0.0..105.0 * tallest, "height", "% of texels", 100.0);
    let bar = |(i, share): (usize, &f64)| {
        Rectangle::new(
            [(i as f64 / BINS as f64, 0.0), ((i + 1) as f64 / BINS as f64, 100.0 * share)],
            INK.filled(),
        )
    };
    chart.draw_series(figures.histogram.iter().enumerate().map(bar))?;
    Ok(())
}

fn spectrum(area: &Area, views: &Views) -> Drawn {
    let lowest = views.spectrum.first().map_or(1.0, |&(frequency, _)| frequency);
    let frequencies = (lowest..lowest * views.spectrum.len().max(2) as f64).log_scale();
    let mut chart = chart!(
        area,
        "Power spectrum, over all directions",
        frequencies,
        -120.0..5.0,
        "cycles a cell",
        "dB",
        1e6
    );
    chart.draw_series(LineSeries::new(views.spectrum.iter().copied(), INK.stroke_width(2)))?;
    Ok(())
}

/// The sheet's 8-bit RGB.
pub fn draw(title: &str, figures: &Figures, views: &Views) -> Drawn<Vec<u8>> {
    picture::font()?;
    let mut rgb = vec![255; 3 * (SIZE.0 * SIZE.1) as usize];
    {
        let summary = figures.rows().map(|(label, value)| format!("{label} {value}")).join("     ");
        let root = BitMapBackend::with_buffer(&mut rgb, SIZE).into_drawing_area().margin(8, 0, 0, 0);
        let panels = root.titled(title, (FONT, 30))?.titled(&summary, (FONT, 20))?.split_evenly((2, 2));
        texture(&panels[0], views)?;
        profile(&panels[1], figures, views)?;
        histogram(&panels[2], figures)?;
        spectrum(&panels[3], views)?;
    }
    Ok(rgb)
}
