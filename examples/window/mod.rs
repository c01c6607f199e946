//! The window, device and frame loop that any wgpu app has. Nothing here is about noise.

use std::{sync::Arc, time::Instant};

use winit::{
    application::ApplicationHandler,
    event::WindowEvent,
    event_loop::{ActiveEventLoop, EventLoop},
    keyboard::{Key, NamedKey},
    window::{Window, WindowId},
};

pub type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

/// What a frame is drawn with.
pub struct Frame<'a> {
    pub queue: &'a wgpu::Queue,
    pub encoder: &'a mut wgpu::CommandEncoder,
    /// Seconds, which Space pauses; the angle that the arrow keys turn; and width over height.
    pub view: [f32; 3],
    color: &'a wgpu::TextureView,
    depth: &'a wgpu::TextureView,
}

pub trait Demo: Sized {
    fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Fallible<Self>;
    fn draw(&mut self, frame: Frame) -> Fallible<()>;
}

const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

impl Frame<'_> {
    /// Clears the window, and draws so many vertices.
    pub fn draw(&mut self, pipeline: &wgpu::RenderPipeline, group: &wgpu::BindGroup, vertices: u32) {
        let sky = wgpu::Color { r: 0.45, g: 0.62, b: 0.85, a: 1.0 };
        let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(sky), store: wgpu::StoreOp::Store };
        let depth_ops =
            Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard });
        let mut pass = self.encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.color,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: self.depth,
                depth_ops,
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, group, &[]);
        pass.draw(0..vertices, 0..1);
    }
}

/// A pipeline for `wgsl`, and its bind group: a uniform for [`Frame::view`] at 0, then `resources`.
pub fn pipeline(
    device: &wgpu::Device,
    format: wgpu::TextureFormat,
    wgsl: &str,
    resources: &[wgpu::BindingResource],
) -> (wgpu::RenderPipeline, wgpu::BindGroup, wgpu::Buffer) {
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(wgsl.into()),
    });
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(format.into())],
        }),
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
    let view = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 16,
        usage,
        mapped_at_creation: false,
    });
    let resources = std::iter::once(view.as_entire_binding()).chain(resources.iter().cloned());
    let entries: &Vec<_> =
        &(0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries,
    });
    (pipeline, group, view)
}

struct Open<D> {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    depth: Option<wgpu::TextureView>,
    demo: D,
}

impl<D: Demo> Open<D> {
    fn new(events: &ActiveEventLoop) -> Fallible<Self> {
        let window =
            Arc::new(events.create_window(Window::default_attributes().with_title("wgpu-perlin example"))?);
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(
            Box::new(events.owned_display_handle()),
        ));
        let surface = instance.create_surface(window.clone())?;
        let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(
            &instance,
            Some(&surface),
        ))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        let mut config =
            surface.get_default_config(&adapter, 1, 1).ok_or("the adapter cannot draw to this window")?;
        config.format = config.format.add_srgb_suffix();
        Ok(Self {
            demo: D::new(&device, config.format)?,
            window,
            surface,
            config,
            device,
            queue,
            depth: None,
        })
    }

    fn draw(&mut self, seconds: f32, angle: f32) -> Fallible<()> {
        self.window.request_redraw();
        let depth = self.depth.get_or_insert_with(|| {
            let (width, height) = self.window.inner_size().into();
            (self.config.width, self.config.height) = (u32::max(width, 1), u32::max(height, 1));
            self.surface.configure(&self.device, &self.config);
            let descriptor = wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d {
                    width: self.config.width,
                    height: self.config.height,
                    depth_or_array_layers: 1,
                },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format: DEPTH,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
                view_formats: &[],
                texture_binding_view_dimension: None,
            };
            self.device.create_texture(&descriptor).create_view(&Default::default())
        });
        let wgpu::CurrentSurfaceTexture::Success(image) = self.surface.get_current_texture() else {
            self.depth = None;
            return Ok(());
        };
        let (mut encoder, color) = (
            self.device.create_command_encoder(&Default::default()),
            &image.texture.create_view(&Default::default()),
        );
        let view = [seconds, angle, self.config.width as f32 / self.config.height as f32];
        self.demo.draw(Frame { queue: &self.queue, encoder: &mut encoder, view, color, depth })?;
        self.queue.submit([encoder.finish()]);
        self.queue.present(image);
        Ok(())
    }
}

struct App<D> {
    open: Option<Open<D>>,
    last: Instant,
    seconds: f32,
    paused: bool,
    angle: f32,
}

impl<D: Demo> ApplicationHandler for App<D> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.open = Some(Open::new(events).expect("a window and a device"));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::Resized(_) => open.depth = None,
            WindowEvent::RedrawRequested => {
                let elapsed = std::mem::replace(&mut self.last, Instant::now()).elapsed();
                self.seconds += if self.paused { 0.0 } else { elapsed.as_secs_f32() };
                open.draw(self.seconds, self.angle).expect("a frame");
            }
            WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => match event.logical_key {
                Key::Named(NamedKey::Escape) => events.exit(),
                Key::Named(NamedKey::Space) => self.paused ^= true,
                Key::Named(NamedKey::ArrowLeft) => self.angle -= 0.2,
                Key::Named(NamedKey::ArrowRight) => self.angle += 0.2,
                _ => {}
            },
            _ => {}
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}

pub fn run<D: Demo>() -> Fallible<()> {
    println!("Left and Right turn, Space pauses, Esc quits.");
    Ok(EventLoop::new()?.run_app(&mut App::<D> {
        open: None,
        last: Instant::now(),
        seconds: 0.0,
        paused: false,
        angle: 0.0,
    })?)
}
