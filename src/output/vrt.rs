//! A GDAL virtual raster that opens a set of tiles as one.

use std::io::{self, Write};

use super::picture::Picture;
use crate::recipe::{Channels, Region};

/// File names stay text, whatever is in them.
fn escaped(text: &str) -> String {
    let escape =
        |c: char| if "<>&\"'".contains(c) || c.is_control() { format!("&#{};", c as u32) } else { c.into() };
    text.chars().map(escape).collect()
}

/// Whether the virtual raster `text` has the tile of this name.
pub fn lists(text: &str, name: &str) -> bool {
    text.contains(&format!(">./{}<", escaped(name)))
}

/// The names and places of the tiles in one of our virtual rasters.
pub fn read(text: &str) -> Option<Vec<(String, Region)>> {
    let document = roxmltree::Document::parse(text).ok()?;
    let band = document.root_element().children().find(|node| node.has_tag_name("VRTRasterBand"))?;
    let tile = |source: roxmltree::Node| {
        let child = |name: &str| source.children().find(|node| node.has_tag_name(name));
        let number = |name: &str| child("DstRect")?.attribute(name)?.parse().ok();
        let place = Region::new(number("xOff")?, number("yOff")?, number("xSize")?, number("ySize")?);
        Some((child("SourceFilename")?.text()?.trim_start_matches("./").into(), place))
    };
    band.children().filter(|node| node.has_tag_name("SimpleSource")).map(tile).collect()
}

/// `whole` describes the mosaic. Each tile is a file name beside the VRT, and its place in the mosaic.
pub fn write(
    whole: &Picture,
    is_float: bool,
    tiles: impl Iterator<Item = (String, Region)> + Clone,
    out: &mut dyn Write,
) -> io::Result<()> {
    let kind = if is_float { "Float32" } else { ["Byte", "UInt16"][whole.depth as usize] };
    let colors =
        if whole.channels == Channels::Gray { &["Gray"][..] } else { &["Red", "Green", "Blue", "Alpha"] };
    writeln!(out, r#"<VRTDataset rasterXSize="{}" rasterYSize="{}">"#, whole.width, whole.height)?;
    for (band, color) in (1..=whole.channels.count()).zip(colors) {
        writeln!(
            out,
            "  <VRTRasterBand dataType=\"{kind}\" band=\"{band}\">\n    <ColorInterp>{color}</ColorInterp>"
        )?;
        for (name, Region { x, y, width, height }) in tiles.clone() {
            // With its properties given, GDAL opens a tile only when it is read.
            writeln!(
                out,
                r#"    <SimpleSource>
      <SourceFilename relativeToVRT="1">./{}</SourceFilename>
      <SourceBand>{band}</SourceBand>
      <SourceProperties RasterXSize="{width}" RasterYSize="{height}" DataType="{kind}"/>
      <SrcRect xOff="0" yOff="0" xSize="{width}" ySize="{height}"/>
      <DstRect xOff="{x}" yOff="{y}" xSize="{width}" ySize="{height}"/>
    </SimpleSource>"#,
                escaped(&name)
            )?;
        }
        writeln!(out, "  </VRTRasterBand>")?;
    }
    writeln!(out, "</VRTDataset>")
}
