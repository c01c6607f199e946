//! Files as images: ours coming back in, and ones that lie. `scripts/outside images tiffs` has those of other programs.

use wgpu_perlin::*;

use crate::common::*;

/// The recipe that shows a file at this size.
fn reading(
    name: &str,
    bytes: &[u8],
    size: [u32; 2],
    set: impl Fn(Image) -> Image,
) -> Result<Recipe, RecipeError> {
    let mut recipe = Recipe::new(size).field(set(Image::new(name)));
    recipe.load_images_with(|_| Some(bytes)).map(|()| recipe)
}

fn refusal(name: &str, bytes: &[u8]) -> String {
    let message = reading(name, bytes, [1, 1], |image| image).unwrap_err().message;
    assert!(message.contains(name), "{message}");
    message
}

#[test]
fn every_flat_picture_that_we_write_comes_back_in() {
    let gray = Recipe::new([24, 16]).scale(2.0);
    for recipe in [gray.clone(), gray.ramp("navy, orange".parse().unwrap())] {
        let channels = recipe.output_channels().count();
        let expected: Vec<_> = floats(&recipe).chunks(channels).map(|texel| texel[0]).collect();
        for (&format, &depth) in
            Format::ALL.iter().flat_map(|format| format.depths().iter().map(move |depth| (format, depth)))
        {
            let is_texture = matches!(format, Format::Dds | Format::Ktx2);
            let is_light = recipe.is_color() && (format == Format::Exr || (is_texture && depth != Depth::U8));
            let mut file = Vec::new();
            CPU.write(&recipe, &mut file, &Output::default().format(format).depth(depth)).unwrap();
            let set = |image: Image| image.channel(ImageChannel::Red).raw_size([24, 16]).srgb(is_light);
            let read = reading(&format!("a.{format}"), &file, [24, 16], set);
            if (format, depth, channels) == (Format::Raw, Depth::F32, 1) {
                assert!(read.unwrap_err().message.contains(".r32"));
                continue;
            }
            let allowed = match (format, depth) {
                (Format::Jpeg | Format::Gif | Format::Dds, Depth::U8) => 10.0 / 255.0,
                (_, Depth::U8) => 0.501 / 255.0,
                (_, Depth::U16) if format == Format::Exr || is_light => 5e-4,
                (_, Depth::U16) => 0.51 / 65535.0,
                _ => 1e-6,
            };
            let error = max_difference(&floats(&read.unwrap()), &expected);
            assert!(error <= allowed, "{format} at {depth} with {channels} channels: {error}");
        }
    }
}

#[test]
fn a_file_with_no_header_is_a_square_or_says_its_size() {
    let codes: Vec<u8> = (0..18).collect();
    let square = reading("a.R16", &codes, [3, 3], |image| image.units(true)).unwrap();
    assert_eq!(floats(&square)[..2], [256.0, 770.0]);
    assert!(refusal("a.r8", &codes).contains("raw_size"));
    assert!(refusal("a.raw", &codes[..16]).contains(".r8 or .r32"));
    // These are heights, though a JPEG starts so too.
    assert_eq!(
        floats(&reading("a.r16", &[0xff, 0xd8], [1, 1], |image| image.units(true)).unwrap()),
        [55_551.0]
    );
}

fn png_with_header(size: [u32; 2], rest: [u8; 5]) -> Vec<u8> {
    let chunk = |name: &[u8], data: &[u8]| {
        let body = [name, data].concat();
        [&(data.len() as u32).to_be_bytes(), &body[..], &zlib_rs::crc32::crc32(0, &body).to_be_bytes()]
            .concat()
    };
    let header = [size.map(u32::to_be_bytes).as_flattened(), &rest].concat();
    [
        &b"\x89PNG\r\n\x1a\n"[..],
        &chunk(b"IHDR", &header),
        &chunk(b"IDAT", b"\x78\x9c\x03\0\0\0\0\x01"),
        &chunk(b"IEND", b""),
    ]
    .concat()
}

fn jpeg() -> Vec<u8> {
    let mut file = Vec::new();
    CPU.write(&Recipe::new(64).octaves(5), &mut file, &Output::default().format(Format::Jpeg)).unwrap();
    file
}

/// A whole, small JPEG that says it is progressive and this large.
fn jpeg_declaring(side: u16) -> Vec<u8> {
    let mut file = jpeg();
    let frame = file.array_windows().position(|marker| *marker == [0xff, 0xc0]).unwrap();
    file[frame + 1] = 0xc2;
    file[frame + 5..frame + 9].copy_from_slice([side; 2].map(u16::to_be_bytes).as_flattened());
    file
}

fn npy(shape: &str) -> Vec<u8> {
    let text = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({shape}), }}\n");
    [&b"\x93NUMPY\x01\0"[..], &(text.len() as u16).to_le_bytes(), text.as_bytes()].concat()
}

#[test]
fn the_limit_on_size_holds_from_each_formats_header() {
    let with_size = |format: Format, at: usize, size: &[u8]| {
        let mut file = Vec::new();
        CPU.write(&Recipe::new(4), &mut file, &Output::default().format(format)).unwrap();
        file[at..at + size.len()].copy_from_slice(size);
        file
    };
    let (shorts, words) = ([30_000u16; 2].map(u16::to_le_bytes), [30_000u32; 2].map(u32::to_le_bytes));
    let bmp =
        [&b"BM\0\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0"[..], words.as_flattened(), &[1, 0, 24, 0], &[0; 24]]
            .concat();
    for (name, file) in [
        ("a.png", png_with_header([30_000; 2], [8, 0, 0, 0, 0])),
        ("a.jpg", jpeg_declaring(30_000)),
        ("a.npy", npy("30000, 30000")),
        ("a.asc", b"ncols 30000\nnrows 30000\n1".into()),
        ("a.bmp", bmp),
        ("a.tga", with_size(Format::Tga, 12, shorts.as_flattened())),
        ("a.gif", with_size(Format::Gif, 6, shorts.as_flattened())),
        ("a.dds", with_size(Format::Dds, 12, words.as_flattened())),
        ("a.ktx2", with_size(Format::Ktx2, 20, words.as_flattened())),
    ] {
        let message = refusal(name, &file);
        assert!(message.contains("30000x30000") && message.contains("resize"), "{message}");
    }
    let wide = reading("a.r8", &[0; 70_000], [1, 1], |image| image.raw_size([70_000, 1]));
    assert!(wide.unwrap_err().message.contains("70000x1"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_small_file_that_declares_a_large_picture_is_bad_input_and_no_abort() {
    let folder = Folder::new();
    folder.write("a.png", png_with_header([65_536, 8192], [16, 6, 0, 0, 1]));
    folder.write("a.jpg", jpeg_declaring(23_000));
    folder.write("a.npy", npy("23000, 23000"));
    for (name, kilobytes, cause) in [
        ("a.png", 6_000_000, "cannot be decoded"),
        ("a.jpg", 6_000_000, "cut short"),
        ("a.npy", 1_000_000, "memory"),
    ] {
        let script =
            format!("ulimit -v {kilobytes}; exec \"$0\" render --set layer[0].image={name} -o out.png");
        let mut command = std::process::Command::new("sh");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_perlin")]).current_dir(folder.path(""));
        Ran::from(command.output().unwrap()).assert_failed(2, &[name, cause]);
    }
}

#[test]
fn a_thumbnail_does_not_hide_that_a_jpeg_is_cut_short() {
    let picture = jpeg();
    let exif = [&b"Exif\0\0II*\0\x08\0\0\0\0\0\0\0\0\0"[..], &picture].concat();
    let file =
        [&picture[..2], &[0xff, 0xe1], &(exif.len() as u16 + 2).to_be_bytes(), &exif, &picture[2..]].concat();
    reading("a.jpg", &file, [64, 64], |image| image).unwrap();
    assert!(refusal("a.jpg", &file[..file.len() - 200]).contains("cut short"));
}

/// A plane of 1000 + 20 (row + column) metres, with a hole in it.
fn grid_with_hole() -> String {
    let height = |index: u32| match (index / 32, index % 32) {
        (10..20, 8..22) => "-9999".into(),
        (row, column) => (1000 + 20 * (row + column)).to_string(),
    };
    format!(
        "NCOLS 32\r\nNROWS 32\r\ncellsize 0,5\r\nNODATA_value -9999\r\n{}",
        (0..1024).map(height).collect::<Vec<String>>().join(" ")
    )
}

#[test]
fn holes_are_refused_or_filled_to_meet_their_rims() {
    let grid = grid_with_hole();
    assert!(refusal("a.asc", grid.as_bytes()).contains("140 of its samples hold no data"));
    let filled = reading("a.asc", grid.as_bytes(), [32, 32], |image| image.fill_holes(true)).unwrap();
    let plane: Vec<_> = (0..1024u16).map(|index| f32::from(1000 + 20 * (index / 32 + index % 32))).collect();
    assert!(max_difference(&floats(&filled), &plane) < 2.0);
    // Stored recipes hold this, on every system.
    assert!(filled.to_toml().contains("checksum = \"30d802e137cea48b\""), "{}", filled.to_toml());

    let notes =
        |fill: f64| reading("a.asc", grid.as_bytes(), [32, 32], |image| image.no_data(fill)).unwrap().notes();
    assert!(notes(1500.0).is_empty() && notes(0.0)[0].contains("from 1000 to 2240"), "{:?}", notes(0.0));
}

#[test]
fn erosion_of_metres_names_the_order_that_works() {
    let folder = Folder::new();
    folder.write("a.asc", grid_with_hole());
    let image = "size = 64\n[field.a]\nimage = { path = 'a.asc', fill_holes = true }\nlevels = [900, 2400]";
    folder.write("wrong.toml", format!("{image}\nerosion = 0.4\n[[layer]]\nformula = 'a'"));
    assert!(folder.ok("render wrong.toml -o a.png").stderr.contains("erosion, which comes before levels"));
    folder.write("right.toml", format!("{image}\n[[layer]]\nformula = 'a'\nerosion = 0.4"));
    let eroded = Recipe::open(folder.path("right.toml")).unwrap();
    let mut smooth = eroded.clone();
    smooth.set("layer[0].erosion", "none").unwrap();
    assert!(
        eroded.notes().is_empty()
            && (0.01..0.3).contains(&max_difference(&floats(&eroded), &floats(&smooth)))
    );
}

#[test]
fn set_replaces_a_missing_image_and_reaches_its_keys() {
    let folder = Folder::new();
    folder.write("a.toml", "size = 2\n[field.a]\nimage = \"gone.png\"\n[[layer]]\nformula = \"a\"");
    folder.write("other.r8", [0, 51, 102, 255]);
    folder.run("render a.toml -o a.r8").assert_failed(2, &["gone.png"]);
    let flags = "a.toml --set field.a.image=other.r8 --set field.a.image.no_data=0";
    assert_eq!(folder.render(flags, "a.r8"), [0, 51, 102, 255]);
}
