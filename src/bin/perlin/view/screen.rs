//! The window's device and surface.

use std::sync::{Arc, mpsc};

use wgpu_perlin::{Engine, Error, Recipe, Region, Renderer, Result, TextureTarget, wgpu};
use winit::{event_loop::ActiveEventLoop, window::Window};

pub struct Screen {
    pub window: Arc<Window>,
    /// For saving, for bakes and for `normalize`, on the window's device.
    pub engine: Engine,
    instance: wgpu::Instance,
    /// Absent after it was lost, until the next frame makes another.
    surface: Option<wgpu::Surface<'static>>,
    /// Frames in a row that the surface did not give.
    missed_frames: u32,
    config: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    renderer: Renderer,
    pipeline: wgpu::RenderPipeline,
    texture: Option<(wgpu::Texture, wgpu::BindGroup)>,
    faults: mpsc::Receiver<String>,
}

fn failed(error: impl ToString) -> Error {
    Error::Device(error.to_string())
}

fn pipeline(device: &wgpu::Device, format: wgpu::TextureFormat) -> wgpu::RenderPipeline {
    let module = &device.create_shader_module(wgpu::include_wgsl!("screen.wgsl"));
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("screen"),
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
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

/// After so many frames in a row that the surface does not give, trying again would only spin.
const MISSED_FRAMES: u32 = 20;

/// The adapter that `WGPU_ADAPTER_NAME` names, or else wgpu's choice.
fn choose_adapter(instance: &wgpu::Instance, surface: &wgpu::Surface) -> Result<Option<wgpu::Adapter>> {
    let Ok(name) = std::env::var("WGPU_ADAPTER_NAME") else {
        let choice = wgpu::util::initialize_adapter_from_env_or_default(instance, Some(surface));
        return Ok(pollster::block_on(choice).ok());
    };
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    adapters.retain(|adapter| adapter.is_surface_supported(surface));
    let names: Vec<_> = adapters.iter().map(|adapter| adapter.get_info().name).collect();
    match names.iter().position(|known| known.to_lowercase().contains(&name.to_lowercase())) {
        None if !names.is_empty() => Err(Error::Input(format!(
            "WGPU_ADAPTER_NAME is {name:?}, and no adapter is called that; use part of one of: {}",
            names.join(", ")
        ))),
        found => Ok(found.map(|index| adapters.swap_remove(index))),
    }
}

impl Screen {
    pub fn open(events: &ActiveEventLoop) -> Result<Self> {
        let attributes = Window::default_attributes()
            .with_title("perlin")
            .with_inner_size(winit::dpi::LogicalSize::new(768, 768));
        let window = Arc::new(events.create_window(attributes).map_err(failed)?);
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(
            Box::new(events.owned_display_handle()),
        ));
        let none = || {
            Error::NoAdapter("no GPU adapter can draw to this window; install your GPU's driver or Mesa's (mesa-vulkan-drivers)".into())
        };
        let surface = instance.create_surface(window.clone()).map_err(|_| none())?;
        let adapter = choose_adapter(&instance, &surface)?.ok_or_else(none)?;
        let required_limits = wgpu::Limits::downlevel_defaults().using_resolution(adapter.limits());
        let (device, queue) = pollster::block_on(
            adapter.request_device(&wgpu::DeviceDescriptor { required_limits, ..Default::default() }),
        )
        .map_err(failed)?;

        let (report, faults) = mpsc::channel();
        let lost = report.clone();
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| drop(report.send(error.to_string()))));
        device.set_device_lost_callback(move |_, _| drop(lost.send("the device was lost".into())));

        // The texture's bytes are what a PNG would hold, so they go to the display as they are.
        let mut config = surface.get_default_config(&adapter, 0, 0).ok_or_else(none)?;
        let plain = |format: &wgpu::TextureFormat| {
            matches!(format, wgpu::TextureFormat::Bgra8Unorm | wgpu::TextureFormat::Rgba8Unorm)
        };
        config.format =
            surface.get_capabilities(&adapter).formats.into_iter().find(plain).unwrap_or(config.format);
        let (engine, renderer, pipeline) = (
            Engine::with_device(&device, &queue)?,
            Renderer::new(&device)?,
            pipeline(&device, config.format),
        );
        Ok(Self {
            window,
            engine,
            instance,
            surface: Some(surface),
            missed_frames: 0,
            config,
            device,
            queue,
            renderer,
            pipeline,
            texture: None,
            faults,
        })
    }

    /// Where the picture lies in the window: left, top, width and height, each a multiple of `repeats`.
    pub fn viewport(&self, recipe: &Recipe, repeats: u32) -> [u32; 4] {
        let (window, size) = (self.window.inner_size(), recipe.size);
        let fit = (f64::from(window.width) / f64::from(size.width))
            .min(f64::from(window.height) / f64::from(size.height));
        let [width, height] =
            [size.width, size.height].map(|side| ((f64::from(side) * fit) as u32 / repeats).max(1) * repeats);
        [window.width.saturating_sub(width) / 2, window.height.saturating_sub(height) / 2, width, height]
    }

    fn texture(&mut self, width: u32, height: u32) -> (wgpu::Texture, wgpu::BindGroup) {
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        let current =
            self.texture.take().filter(|(texture, _)| texture.size() == size).unwrap_or_else(|| {
                let texture = self.device.create_texture(&wgpu::TextureDescriptor {
                    label: Some("picture"),
                    size,
                    mip_level_count: 1,
                    sample_count: 1,
                    dimension: wgpu::TextureDimension::D2,
                    format: wgpu::TextureFormat::Rgba8Unorm,
                    usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
                    view_formats: &[],
                    texture_binding_view_dimension: None,
                });
                let entries = &[wgpu::BindGroupEntry {
                    binding: 0,
                    resource: wgpu::BindingResource::TextureView(&texture.create_view(&Default::default())),
                }];
                let group = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
                    label: None,
                    layout: &self.pipeline.get_bind_group_layout(0),
                    entries,
                });
                (texture, group)
            });
        self.texture.insert(current).clone()
    }

    /// The surface's next image, if it has one to give just now.
    fn frame(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        use wgpu::CurrentSurfaceTexture::{Lost, Occluded, Suboptimal, Success};

        let size = self.window.inner_size();
        if size.width < 2 || size.height < 2 {
            return Ok(None);
        }
        let surface = match &self.surface {
            Some(surface) => surface,
            None => self.surface.insert(self.instance.create_surface(self.window.clone()).map_err(failed)?),
        };
        if (size.width, size.height) != (self.config.width, self.config.height) {
            (self.config.width, self.config.height) = (size.width, size.height);
            surface.configure(&self.device, &self.config);
        }
        match surface.get_current_texture() {
            Success(frame) | Suboptimal(frame) => {
                self.missed_frames = 0;
                return Ok(Some(frame));
            }
            Occluded => return Ok(None),
            Lost => self.surface = None,
            _ => {}
        }
        self.missed_frames += 1;
        if self.missed_frames == MISSED_FRAMES {
            return Err(failed("the window's surface is lost, and new ones do not work"));
        }
        self.config.width = 0;
        self.window.request_redraw();
        Ok(None)
    }

    /// Renders `recipe` at the window's resolution, and shows it `repeats` times along each side.
    pub fn draw(&mut self, recipe: &Recipe, repeats: u32, magnification: f64) -> Result<()> {
        self.faults.try_recv().map_or(Ok(()), |fault| Err(failed(fault)))?;
        let ([left, top, width, height], [across, down, _]) =
            (self.viewport(recipe, repeats), recipe.cells());
        let recipe = self
            .engine
            .normalized(&recipe.clone().size([width / repeats, height / repeats]).scale([across, down]))?;
        let region = Region::from(recipe.size);
        let recipe = recipe.size(
            [region.width, region.height].map(|side| (f64::from(side) * magnification.max(1.0)) as u32),
        );
        let recipe = self.engine.baked(&recipe)?;
        let Some(frame) = self.frame()? else { return Ok(()) };
        let (texture, group) = self.texture(region.width, region.height);
        let mut encoder = self.device.create_command_encoder(&Default::default());
        self.renderer.render_texture(&mut encoder, &recipe, TextureTarget::new(&texture).region(region))?;

        let view = &frame.texture.create_view(&Default::default());
        let target = wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
                store: wgpu::StoreOp::Store,
            },
        };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(target)],
            ..Default::default()
        });
        pass.set_viewport(left as f32, top as f32, width as f32, height as f32, 0.0, 1.0);
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.draw(0..3, repeats..repeats + 1);
        drop(pass);
        self.queue.submit([encoder.finish()]);
        self.window.pre_present_notify();
        self.queue.present(frame);
        Ok(())
    }
}
