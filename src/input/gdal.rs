//! What GDAL records in XML: inside a TIFF, or in an `.aux.xml` beside a file of any format.

use roxmltree::{Document, Node};

use super::{
    fault::Fault,
    header::{Header, Heading, north_up},
};

fn unreadable(error: impl std::fmt::Display) -> Fault {
    format!("what GDAL recorded of it cannot be read ({error}); write it again with gdal_translate")
}

pub fn number(text: &str) -> Result<f64, Fault> {
    text.trim().parse().map_err(|_| unreadable(format!("{text:?} is no number")))
}

fn number_in(node: Node) -> Result<f64, Fault> {
    number(node.text().unwrap_or_default())
}

/// Takes each band's scale and offset from a TIFF's tag.
pub fn read_metadata(xml: &str, header: &mut Header) -> Result<(), Fault> {
    for item in Document::parse(xml).map_err(unreadable)?.root_element().children() {
        let band =
            item.attribute("sample").and_then(|band| header.meanings.get_mut(band.parse::<usize>().ok()?));
        match (band, item.attribute("role")) {
            (Some(meaning), Some("scale")) => meaning.units.scale = number_in(item)?,
            (Some(meaning), Some("offset")) => meaning.units.offset = number_in(item)?,
            _ => {}
        }
    }
    Ok(())
}

/// An `.aux.xml` overrides the file itself.
pub fn read_sidecar(xml: &str, header: &mut Header) -> Result<(), Fault> {
    for node in Document::parse(xml).map_err(unreadable)?.root_element().children() {
        if node.has_tag_name("GeoTransform") {
            let terms: Vec<_> =
                node.text().unwrap_or_default().split(',').map(number).collect::<Result<_, _>>()?;
            let [_, row_east, column_east, _, row_north, column_north] = terms[..] else {
                return Err(unreadable("a GeoTransform has six numbers"));
            };
            // GDAL gives a file that has no place on Earth this transform, which counts rows.
            if terms != [0.0, 1.0, 0.0, 0.0, 0.0, 1.0] {
                header.orientation = north_up(
                    Heading { east: row_east, north: row_north },
                    Heading { east: column_east, north: column_north },
                );
            }
        }
        let band = node.attribute("band").and_then(|number| number.parse::<usize>().ok()?.checked_sub(1));
        let Some(meaning) = band.and_then(|band| header.meanings.get_mut(band)) else { continue };
        for fact in node.children() {
            match fact.tag_name().name() {
                "NoDataValue" => meaning.no_data = Some(number_in(fact)?),
                "Scale" => meaning.units.scale = number_in(fact)?,
                "Offset" => meaning.units.offset = number_in(fact)?,
                _ => {}
            }
        }
    }
    Ok(())
}
