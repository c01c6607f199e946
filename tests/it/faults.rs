//! When the world fails: one line, the right status, the old file whole and no temporary left.

use std::{
    io::{self, Read, Write},
    ops::ControlFlow,
    process::Stdio,
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

use wgpu_perlin::*;

use crate::common::*;

fn with_old_file(name: &str) -> Folder {
    let folder = Folder::new();
    folder.write(name, "old");
    folder
}

#[track_caller]
fn assert_untouched(folder: &Folder, name: &str) {
    assert_eq!((folder.names(), folder.read(name)), (vec![name.into()], b"old".into()));
}

/// Takes so many bytes, and fails every flush.
struct Failing(usize);

impl Write for Failing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(bytes.len()).ok_or(io::ErrorKind::StorageFull)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Err(io::ErrorKind::StorageFull.into())
    }
}

#[test]
fn a_writer_that_fails_at_once_or_on_its_last_flush_is_an_error() {
    for &format in Format::ALL {
        for room in [0, usize::MAX] {
            let error = CPU
                .write(&Recipe::new(400).octaves(8), Failing(room), &Output::default().format(format))
                .unwrap_err();
            assert!(
                matches!(&error, Error::Write { source, .. } if source.kind() == io::ErrorKind::StorageFull),
                "{format}: {error}"
            );
        }
    }
}

#[test]
fn a_cancelled_render_leaves_the_old_file_in_every_format() {
    let engine = CPU.clone().on_progress(|progress| {
        if progress.done > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    for &format in Format::ALL {
        let folder = with_old_file("a");
        let error =
            engine.save(&Recipe::new(1100), folder.path("a"), &Output::default().format(format)).unwrap_err();
        assert!(matches!(error, Error::Cancelled), "{format}: {error}");
        assert_untouched(&folder, "a");
    }
}

#[test]
fn a_render_can_be_cancelled_while_its_encoder_finishes() {
    for format in [Format::Jpeg, Format::WebP, Format::Tga] {
        let calls_at_the_end = AtomicU32::new(0);
        let engine = CPU.clone().on_progress(move |progress| {
            let is_encoding = progress.done == progress.total && calls_at_the_end.fetch_add(1, Relaxed) > 0;
            if is_encoding { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let folder = with_old_file("a");
        let saved = engine.save(&Recipe::new(300), folder.path("a"), &Output::default().format(format));
        assert!(matches!(saved, Err(Error::Cancelled)), "{format}: {saved:?}");
        assert_untouched(&folder, "a");
    }
}

#[test]
fn an_output_that_cannot_fit_on_the_disk_is_refused_up_front() {
    let folder = with_old_file("a");
    folder.run("render --size 16384k --tiles 256k -o t_{x}_{y}.r32").assert_failed(3, &["GB free"]);
    assert_untouched(&folder, "a");
}

#[test]
fn a_texture_too_large_for_memory_is_an_error() {
    assert!(
        CPU.render::<f32>(&Recipe::new([1 << 24, 1 << 24, 1 << 16]))
            .unwrap_err()
            .to_string()
            .contains("memory")
    );
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let folder = Folder::new();
    let closed_after = |args: &str, bytes: usize| {
        let mut child = folder.command(args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut vec![0; bytes]).unwrap();
        Ran::from(child.wait_with_output().unwrap())
    };
    closed_after("render --size 4k -o - --format png", 10).assert_failed(3, &["reader stopped"]);
    for args in ["presets", "recipe terrain", "completions zsh", "--help"] {
        let ran = closed_after(args, 0);
        assert_eq!((ran.status, &*ran.stderr), (0, ""), "{args}");
    }
}

#[cfg(unix)]
mod unix {
    use std::{
        fs,
        os::unix::{
            fs::{MetadataExt, PermissionsExt},
            process::{CommandExt, ExitStatusExt},
        },
        process::{Child, Command},
        time::Duration,
    };

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    use super::*;

    #[test]
    fn a_disk_that_fills_up_leaves_the_old_file() {
        for name in ["a.png", "a.tif", "a.exr", "a.ktx2", "a.npy"] {
            let (folder, script) = (
                with_old_file(name),
                format!("ulimit -f 100; exec \"$0\" render --octaves 8 --backend cpu -o {name}"),
            );
            let output = Command::new("sh")
                .args(["-c", &script, env!("CARGO_BIN_EXE_perlin")])
                .current_dir(folder.path(""))
                .output();
            Ran::from(output.unwrap()).assert_failed(3, &[name, "free some space"]);
            assert_untouched(&folder, name);
        }
    }

    /// Root may write anywhere, so it runs a copy of the program as nobody.
    fn render_as_a_user(folder: &Folder, args: &str) -> Ran {
        let programs = Folder::new();
        let copy = Command::new("cp").arg(env!("CARGO_BIN_EXE_perlin")).arg(programs.path("perlin")).status();
        assert!(copy.unwrap().success());
        set_mode(&programs, "", 0o755);
        let mut command = Command::new(programs.path("perlin"));
        if programs.path("").metadata().unwrap().uid() == 0 {
            command.uid(65_534);
        }
        command.arg("render").args(args.split(' ')).current_dir(folder.path("")).output().unwrap().into()
    }

    fn set_mode(folder: &Folder, name: &str, mode: u32) {
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(mode)).unwrap()
    }

    #[test]
    fn a_read_only_folder_is_named() {
        let folder = with_old_file("a.png");
        set_mode(&folder, "a.png", 0o666);
        set_mode(&folder, "", 0o555);
        let ran = render_as_a_user(&folder, "-o a.png");
        set_mode(&folder, "", 0o755);
        ran.assert_failed(3, &["a.png", "folder that you can write to"]);
        assert_untouched(&folder, "a.png");
    }

    #[test]
    fn a_read_only_file_is_refused_alone_or_in_a_set() {
        for args in ["-o t_1_1.png", "--size 16 --tiles 8 -o t_{x}_{y}.png"] {
            let folder = with_old_file("t_1_1.png");
            set_mode(&folder, "t_1_1.png", 0o444);
            set_mode(&folder, "", 0o777);
            render_as_a_user(&folder, args).assert_failed(3, &["t_1_1.png", "read-only"]);
            assert_untouched(&folder, "t_1_1.png");
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_that_of_a_links_target_and_is_measured_in_fitting_units() {
        // No file system has less room than /proc.
        let folder = Folder::new();
        std::os::unix::fs::symlink("/proc/a.r32", folder.path("a.r32")).unwrap();
        folder.run("render --size 2000 -o a.r32").assert_failed(3, &["needs 16.0 MB", "0.0 kB free"]);
    }

    /// Starts a render, and returns once its temporary file is there.
    fn started(folder: &Folder, args: &str) -> Child {
        let mut child = folder.command(args).stderr(Stdio::piped()).spawn().unwrap();
        while !folder.names().iter().any(|name| name.ends_with(".part"))
            && child.try_wait().unwrap().is_none()
        {
            std::thread::sleep(Duration::from_millis(5));
        }
        child
    }

    fn send(signal: i32, child: &Child) {
        let kill = Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status();
        assert!(kill.unwrap().success());
    }

    #[test]
    fn ctrl_c_sigterm_and_sighup_clean_up_and_then_die_of_the_signal() {
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            let folder = with_old_file("a.png");
            let child = started(&folder, "render --size 60000 --warp 1 --backend cpu -o a.png");
            send(signal, &child);
            let output = child.wait_with_output().unwrap();
            assert_eq!(output.status.signal(), Some(signal));
            Ran::from(output).assert_failed(KILLED, &["interrupted"]);
            assert_untouched(&folder, "a.png");
        }
    }

    #[test]
    fn a_second_signal_kills_at_once() {
        // Nobody reads the pipe, so the render never reaches the end of its band.
        let mut command = Folder::new().command("render --size 4k --backend cpu --format r32 -o -");
        let mut child =
            command.current_dir("/").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        send(SIGINT, &child);
        std::thread::sleep(Duration::from_millis(200));
        assert!(child.try_wait().unwrap().is_none());
        send(SIGINT, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(SIGINT));
    }

    #[test]
    fn resume_removes_the_part_file_of_a_killed_process() {
        let (folder, args) =
            (Folder::new(), "render --size 2048 --warp 1 --tiles 2048 --backend cpu -o t_{x}_{y}.png");
        let mut child = started(&folder, &format!("{args} --octaves 24"));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(folder.names().iter().any(|name| name.starts_with(".t_0_0.png")));
        folder.ok(&format!("{args} --resume"));
        assert_eq!(folder.names(), ["t.vrt", "t_0_0.png"]);
    }

    #[test]
    fn a_second_run_on_a_set_is_refused_unless_it_is_another_shard() {
        let folder = Folder::new();
        let render = "render --size 8200x8192 --warp 1 --tiles 8192 --backend cpu -o t_{x}_{y}.png";
        let first = started(&folder, &format!("{render} --shard 1/2"));
        send(signal_hook::consts::SIGSTOP, &first);
        let second = ["--resume", "--seed 2", "--shard 1/2", "--shard 2/2 --seed 2", "--shard 2/2 --resume"]
            .map(|flags| folder.run(&format!("{render} {flags}")));
        let is_left_alone = folder.names().iter().any(|name| name.ends_with(".part"));
        send(SIGINT, &first);
        send(signal_hook::consts::SIGCONT, &first);
        first.wait_with_output().unwrap();

        second[..4].iter().for_each(|ran| ran.assert_failed(2, &["another run", "--shard"]));
        assert!(second[4].status == 0 && is_left_alone, "{}", second[4].stderr);
        assert!(folder.names().iter().all(|name| !name.starts_with('.')), "{:?}", folder.names());
    }

    #[test]
    fn a_set_of_maps_replaces_an_older_one_whole_or_not_at_all() {
        let (folder, render) =
            (Folder::new(), "render mud --map metallic,color,normal --backend cpu -o {map}.png");
        folder.ok(&format!("{render} --size 8"));
        let contents = || Vec::from_iter(folder.names().iter().map(|name| folder.read(name)));
        let before = contents();
        let output = Command::new("sh")
            .args([
                "-c",
                &format!("ulimit -f 100; exec \"$0\" {render} --size 400"),
                env!("CARGO_BIN_EXE_perlin"),
            ])
            .current_dir(folder.path(""))
            .output();
        Ran::from(output.unwrap()).assert_failed(3, &["free some space"]);
        assert!(contents() == before);
    }

    #[test]
    fn a_replaced_file_keeps_its_permissions_and_its_link() {
        let folder = with_old_file("a.png");
        fs::set_permissions(folder.path("a.png"), fs::Permissions::from_mode(0o640)).unwrap();
        std::os::unix::fs::symlink("a.png", folder.path("link.png")).unwrap();
        assert!(
            folder.render("--size 8", "link.png") == folder.read("a.png")
                && folder.path("link.png").is_symlink()
        );
        assert_eq!(folder.path("a.png").metadata().unwrap().mode() & 0o777, 0o640);
    }
}
