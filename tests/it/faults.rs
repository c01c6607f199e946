//! When the world fails: one line, the right status, the old file whole and no temporary left.

use std::{
    io::{self, Read, Write},
    ops::ControlFlow,
    process::Stdio,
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
            process::CommandExt,
        },
        process::Command,
        time::Duration,
    };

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

    #[test]
    fn a_read_only_folder_is_named() {
        let (folder, programs) = (with_old_file("a.png"), Folder::new());
        // Root may write anywhere, so it runs a copy of the program as nobody.
        let is_root = folder.path("a.png").metadata().unwrap().uid() == 0;
        assert!(
            Command::new("cp")
                .arg(env!("CARGO_BIN_EXE_perlin"))
                .arg(programs.path("perlin"))
                .status()
                .unwrap()
                .success()
        );
        let set_mode = |folder: &Folder, mode| {
            fs::set_permissions(folder.path(""), fs::Permissions::from_mode(mode)).unwrap()
        };
        set_mode(&programs, 0o755);
        set_mode(&folder, 0o555);
        let mut command = Command::new(programs.path("perlin"));
        if is_root {
            command.uid(65_534);
        }
        let ran =
            Ran::from(command.args(["render", "-o", "a.png"]).current_dir(folder.path("")).output().unwrap());
        set_mode(&folder, 0o755);
        ran.assert_failed(3, &["a.png", "folder that you can write to"]);
        assert_untouched(&folder, "a.png");
    }

    #[test]
    fn ctrl_c_and_sigterm_clean_up() {
        for (signal, status) in [("-INT", 130), ("-TERM", 143)] {
            let folder = with_old_file("a.png");
            let mut child = folder
                .command("render --size 60000 --warp 1 --backend cpu -o a.png")
                .stderr(Stdio::piped())
                .spawn()
                .unwrap();
            while folder.names().len() == 1 && child.try_wait().unwrap().is_none() {
                std::thread::sleep(Duration::from_millis(5));
            }
            assert!(
                Command::new("sh")
                    .args(["-c", &format!("kill {signal} {}", child.id())])
                    .status()
                    .unwrap()
                    .success()
            );
            Ran::from(child.wait_with_output().unwrap()).assert_failed(status, &["interrupted"]);
            assert_untouched(&folder, "a.png");
        }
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
