//! The fourth axis.

use wgpu_perlin::*;

use crate::common::*;

fn root_mean_square(values: impl IntoIterator<Item = f32>) -> f64 {
    mean(values.into_iter().map(|value| value * value)).sqrt()
}

/// From each instant to the next.
fn changes(instants: &[Vec<f32>]) -> Vec<f32> {
    instants
        .array_windows()
        .map(|[a, b]| root_mean_square(a.iter().zip(b).map(|(a, b)| a - b)) as f32)
        .collect()
}

#[test]
fn the_noise_keeps_its_mean_its_contrast_and_its_speed() {
    for basis in [Basis::Perlin, Basis::Simplex, Basis::Value] {
        // Two cells of time, through as many cells as make chance small.
        let recipe = Recipe::new([48; 3]).scale(41.3).field(Noise::new(basis)).time(0.0).speed(1.0);
        let instants: Vec<_> = (0..50).map(|frame| floats(&recipe.instant(frame))).collect();
        let contrast = |values: &Vec<f32>| root_mean_square(values.iter().map(|value| value - 0.5)) as f32;
        let (weakest, strongest) = extremes(&instants.iter().map(contrast).collect::<Vec<_>>());
        let in_3d = contrast(&floats(&Recipe::new([48; 3]).scale(41.3).field(Noise::new(basis))));
        assert!(
            weakest > 0.97 * in_3d && strongest < 1.03 * in_3d,
            "{basis}: {weakest} to {strongest}, not {in_3d}"
        );
        let (slowest, fastest) = extremes(&changes(&instants));
        assert!(fastest < 1.5 * slowest, "{basis}: {slowest} to {fastest}");
        for values in &instants {
            let (least, greatest) = extremes(values);
            assert!(
                (mean(values.iter().copied()) - 0.5).abs() < 0.01 && least > -0.3 && greatest < 1.3,
                "{basis}"
            );
        }
    }
}

#[test]
fn a_loops_last_frame_leads_into_its_first() {
    for window in [
        "size = '24x24x24'\nseamless = true",
        "size = '96x48'\nprojection = 'sphere'",
        "size = 64\ndrift = [0.3, -1]",
    ] {
        let text = format!(
            "{window}\nscale = 12\ntime = 0.4\nframes = 40\nloop = true\nlayer = [{{ octaves = 2, fractal = 'billow' }}]"
        );
        let recipe = Recipe::from_toml(&text).unwrap();
        let instants: Vec<_> = (0..=40).map(|frame| floats(&recipe.instant(frame))).collect();
        assert!(
            max_difference(&instants[0], &instants[40]) < 1e-5
                && max_difference(&instants[0], &instants[20]) > 0.2,
            "{window}"
        );
        let (slowest, fastest) = extremes(&changes(&instants));
        assert!(fastest < 1.5 * slowest, "{window}: {slowest} to {fastest}");
    }
}

#[test]
fn a_drift_carries_the_noise_along() {
    let recipe = Recipe::new(64).scale(8.0).time(0.0).speed(1e-3).fps(1.0).drift([1.0, 0.0]);
    let (before, after) = (floats(&recipe), floats(&recipe.instant(1)));
    assert!(
        max_difference(
            &cut(&before, &recipe, Region::new(0, 0, 56, 64)),
            &cut(&after, &recipe, Region::new(8, 0, 56, 64))
        ) < 0.005
    );
}

#[test]
fn a_noise_with_no_pace_keeps_its_picture_and_others_need_a_fourth_axis() {
    let cells = Recipe::new(32).field(Noise::new(Basis::Worley));
    let message = cells.clone().time(0.0).validate().unwrap_err().to_string();
    assert!(message.contains("worley has no fourth axis") && message.contains("pace = 0"), "{message}");
    assert_eq!(
        floats(&cells),
        floats(&Recipe::new(32).field(Noise::new(Basis::Worley).pace(0.0)).time(7.0).drift([1.0, 1.0]))
    );
}

#[test]
fn the_frames_are_files_or_one_animation() {
    let (folder, globe) = (Folder::new(), "--projection sphere --size 16x8 --time 1 --frames 3 --loop");
    folder.ok(&format!("render {globe} --backend cpu -o t{{time}}.r32"));
    folder.ok(&format!("render {globe} --backend cpu -o f{{frame}}.r32"));
    let [by_time, by_frame] = ["t", "f"].map(|letter| {
        (0..3).flat_map(|frame| folder.read(&format!("{letter}000{frame}.r32"))).collect::<Vec<_>>()
    });
    assert!(
        by_time == by_frame
            && by_time == folder.render(globe, "all.r32")
            && by_time[..512] != by_time[512..1024]
    );
    assert!(folder.ok(&format!("render {globe} --backend cpu --format r32 -o -")).stdout == by_time);
    let film = Recipe::from_image(&folder.render(globe, "all.png")[..]).unwrap();
    assert!(CPU.encode(&film, &Output::default().format(Format::R32)).unwrap() == [by_time]);
    folder.run("compare --file all.png").assert_failed(2, &["{time}"]);

    let volume = "--size 8x8x2 --time 0 --frames 2";
    folder.run(&format!("render {volume} -o v.ktx2")).assert_failed(2, &["{time}"]);
    folder.ok(&format!("render {volume} -o v{{time}}_{{frame}}.png"));
    assert_eq!(Recipe::open(folder.path("v0001_0000.png")).unwrap().time, Some(0.02));
    folder.ok("compare --file v0001_0001.png");
}
