//! Materials, sets of maps, erosion and flow.

use wgpu_perlin::{reference::Reference, *};

use crate::common::*;

fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

#[test]
fn a_materials_height_is_apart_from_its_colour() {
    let bump = Material::default().height(formula("u")).roughness(formula("v")).metallic(formula("3"));
    let recipe = Recipe::new(8).scale(1.0).field(formula("1 - u")).material(bump);
    let texel = |map: Map| Reference::new(&recipe.for_map(map)).unwrap().texel(2, 4, 0);
    assert_eq!(
        [Map::Color, Map::Height, Map::Roughness, Map::Metallic].map(|map| texel(map)[0]),
        [0.75, 0.25, 0.5, 1.0]
    );
    assert_eq!(texel(Map::Orm), [1.0, 0.5, 1.0, 1.0]);
    assert!((texel(Map::Normal)[0] - (0.5 - 0.125f64.sqrt())).abs() < 1e-12);
    assert_eq!(extremes(&floats(&recipe.for_map(Map::Height).normalize(true))), (0.0, 1.0));
}

#[test]
fn occlusion_darkens_a_groove_as_much_at_any_size_and_leaves_slopes_and_ridges_open() {
    for side in [1024, 2048] {
        let at = |height: &str, column: u32| {
            let recipe = Recipe::new(side).scale(1.0).field(formula(height)).map(Map::Occlusion);
            CPU.render_region::<f32>(&recipe, Region::new(column, 9, 1, 1)).unwrap()[0]
        };
        // Walls of 45 degrees rise by 2 |cos| along each line, which is 4 / pi on average.
        assert!((at("abs(u - 0.5)", side / 2) - 1.0 / (1.0 + 4.0 / std::f32::consts::PI)).abs() < 0.02);
        assert!(at("abs(u - 0.5)", side / 4) > 0.9999 && at("0 - abs(u - 0.5)", side / 2) == 1.0);
    }
}

pub fn check_sets_of_maps(engine: &Engine) {
    let maps = [Map::Orm, Map::Color, Map::Height, Map::Normal];
    let recipe = Recipe::preset("rust").unwrap().size([300, 21]).channels(Channels::Gray);
    let ranged = Recipe::new([41, 9]).frames(2).map(Map::Height).range([-5.0, 5.0]);
    for recipe in [Recipe::preset("mud").unwrap().size([531, 19]), recipe, ranged] {
        for (&map, found) in maps.iter().zip(engine.render_maps::<f32>(&recipe, &maps).unwrap()) {
            let report = Comparison::default().samples(&recipe.for_map(map), &found).unwrap();
            assert!(report.passed(), "{map}: {report:?}");
        }
    }
}

#[test]
fn a_set_of_maps_holds_each_map() {
    check_sets_of_maps(&CPU);
}

#[test]
fn one_command_writes_a_set_of_maps_in_any_format_and_resumes_it() {
    let folder = Folder::new();
    for (flags, end) in
        [("", "png"), ("--depth 16 --mips", "ktx2"), ("", "exr"), ("--backend reference", "tif")]
    {
        folder
            .ok(&format!("render mud --size 24x20 --map color,normal,orm,height {flags} -o m_{{map}}.{end}"));
        for map in ["color", "normal", "orm", "height"] {
            assert_eq!(Recipe::open(folder.path(&format!("m_{map}.{end}"))).unwrap().map.name(), map);
            folder.ok(&format!("compare --file m_{map}.{end}"));
        }
    }
    let tiles = "render rust --size 32 --tiles 16 --map normal,orm --resume -o t_{map}_{x}_{y}.png";
    folder.ok(tiles);
    let before = folder.read("t_orm_1_0.png");
    std::fs::remove_file(folder.path("t_orm_1_0.png")).unwrap();
    assert!(
        folder.ok(tiles).stderr.contains("1 written, 7 skipped") && folder.read("t_orm_1_0.png") == before
    );
    folder.run("render mud --map color,normal -o one.png").assert_failed(2, &["{map}"]);
    folder.run("compare mud --map color,normal").assert_failed(2, &["only render"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_map_that_cannot_be_written_is_reported_and_leaves_no_part_of_another() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("/dev/full", folder.path("m_normal.png")).unwrap();
    folder
        .run("render --size 2048x4096 --octaves 2 --map color,normal -o m_{map}.png")
        .assert_failed(3, &["m_normal.png"]);
    assert_eq!(folder.names(), ["m_normal.png"]);
}

#[test]
fn gullies_run_down_the_slope_and_leave_sharp_ridges() {
    const SIDE: usize = 256;
    let slope = Field::from(formula("0.5 * y"));
    let [plain, eroded] = [slope.clone(), slope.erosion(Erosion::from(0.3).octaves(2))]
        .map(|field| floats(&Recipe::new(SIDE as u32).scale(4.0).field(field)));
    let cut: Vec<_> = eroded.iter().zip(plain).map(|(eroded, plain)| eroded - plain).collect();
    let change = |step: usize| mean((0..SIDE * (SIDE - 1)).map(|at| (cut[at + step] - cut[at]).abs()));
    assert!(change(1) > 2.0 * change(SIDE), "{} across, {} down", change(1), change(SIDE));
    // Walls are as steep as the amount says, but for their rounded feet.
    assert!((0.15..0.36).contains(&(change(1) * SIDE as f64 / 4.0)), "{}", change(1));

    let level = Recipe::new(8).field(Field::from(formula("0.5")).erosion(0.3));
    assert_eq!(extremes(&floats(&level)), (0.5, 0.5));
}

#[test]
fn the_erosion_flag_adds_changes_and_removes() {
    let folder = Folder::new();
    let recipe = |args: &str| Recipe::from_toml(&folder.ok(&format!("recipe {args}")).text()).unwrap();
    assert_eq!(recipe("--erosion 0.2").layers[0].field.erosion, Some(0.2.into()));
    let changed = recipe("mountains --erosion 0.2");
    assert_eq!(
        (changed.named_fields["eroded"].erosion, changed.layers[0].field.erosion),
        (Some(Erosion::from(0.2).octaves(6)), None)
    );
    assert!(!recipe("mountains --erosion 0").to_toml().contains("erosion"));
}

#[test]
fn flow_is_the_curl_of_the_height() {
    let flow = floats(&Recipe::new(4).scale(1.0).field(formula("0.2 * x + 0.6 * y")).map(Map::Flow));
    assert!(max_difference(&flow[..3], &[0.8, 0.4, 0.5]) < 1e-6);
}

#[test]
fn flow_has_no_divergence_in_a_plane_or_a_volume() {
    const STEP: f64 = 0.002;
    for size in [[4096, 4096, 1], [64, 64, 64]] {
        let field = Field::new(Noise::default().octaves(3)).warp(0.3);
        let sampler = Sampler::new(&Recipe::new(size).scale(4.0).field(field).map(Map::Flow)).unwrap();
        let (mut divergence, mut parts, mut speed_in_z) = (Vec::new(), Vec::new(), Vec::new());
        for i in 0..200 {
            let point = [0.37, 0.23, 0.11].map(|step| step * f64::from(i));
            let rates = [0, 1, 2].map(|axis| {
                let ends = [-STEP, STEP].map(|by| {
                    std::array::from_fn(|along| point[along] + if along == axis { by } else { 0.0 })
                });
                let mut flows = [0.0; 6];
                sampler.fill_points(&ends, &mut flows).unwrap();
                speed_in_z.push((flows[2] - 0.5).abs());
                flows[3 + axis] - flows[axis]
            });
            divergence.push(rates.iter().sum::<f32>().abs());
            parts.push(rates[0].abs());
        }
        assert!(
            mean(divergence.clone()) < 0.02 * mean(parts.clone()),
            "{} against {}",
            mean(divergence),
            mean(parts)
        );
        assert_eq!(mean(speed_in_z) > 0.05, size[2] > 1);
    }
}
