//! Compiled shaders.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    sync::Mutex,
};

use super::{
    faults::{failed, guarded, is_lost},
    formats,
    wgpu::{self, BindGroupLayout, BindingType, BufferBindingType, ComputePipeline, Device},
};
use crate::shader::{
    self,
    variant::{Destination, Dimension, Packing, PassShape, Variant},
};
use crate::{
    cache::{Allocation, Cache},
    error::Result,
    lock::lock,
};

/// No driver tells what a pipeline takes, so each counts as this much.
const PIPELINE_BYTES: usize = 192 << 10;

pub struct Pipelines {
    device: Device,
    /// For group 0, which is ours, and group 1, the output.
    pub layouts: [BindGroupLayout; 2],
    /// For group 2 of a pass that reads images.
    pub image_layout: BindGroupLayout,
    /// Neither is locked while a shader compiles.
    pub recent: Cache<(Variant, ComputePipeline)>,
    pub prepared: Mutex<HashMap<Variant, ComputePipeline>>,
    hasher: RandomState,
}

pub fn view_dimension(dimension: Dimension) -> wgpu::TextureViewDimension {
    match dimension {
        Dimension::Flat => wgpu::TextureViewDimension::D2,
        Dimension::Array => wgpu::TextureViewDimension::D2Array,
        Dimension::Volume => wgpu::TextureViewDimension::D3,
    }
}

fn group_layout(device: &Device, types: &[BindingType]) -> BindGroupLayout {
    let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::COMPUTE,
        ty,
        count: None,
    };
    let entries: Vec<_> = (0..).zip(types).map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some("perlin"),
        entries: &entries,
    })
}

impl Pipelines {
    pub fn new(device: &Device) -> Self {
        let buffer =
            |ty, has_dynamic_offset| BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None };
        let [read, write] =
            [true, false].map(|read_only| buffer(BufferBindingType::Storage { read_only }, false));
        let job = buffer(BufferBindingType::Uniform, true);
        let layouts = [group_layout(device, &[job, read, read, write]), group_layout(device, &[write])];
        let (sample_type, view_dimension) =
            (wgpu::TextureSampleType::Uint, wgpu::TextureViewDimension::D2Array);
        let image_layout = group_layout(
            device,
            &[BindingType::Texture { sample_type, view_dimension, multisampled: false }],
        );
        Self {
            device: device.clone(),
            layouts,
            image_layout,
            recent: Cache::default(),
            prepared: Mutex::default(),
            hasher: RandomState::new(),
        }
    }

    pub fn get(&self, variant: &Variant) -> Option<ComputePipeline> {
        let recent = self.recent.find(self.hasher.hash_one(variant), |(known, pipeline)| {
            (known == variant).then(|| pipeline.clone())
        });
        recent.or_else(|| lock(&self.prepared).get(variant).cloned())
    }

    /// Nothing is kept until the device has accepted it.
    pub fn compile(&self, variant: Variant) -> Result<ComputePipeline> {
        let pipeline = guarded(&self.device, || Ok(self.create(&variant)))?;
        // On Vulkan, wgpu answers a failed compile by giving up the device.
        if is_lost(&self.device) {
            return Err(failed("a shader did not compile, or the device was lost"));
        }
        let hash = self.hasher.hash_one(&variant);
        self.recent.keep(
            hash,
            (variant, pipeline.clone()),
            vec![Allocation { identity: hash, bytes: PIPELINE_BYTES }],
        );
        Ok(pipeline)
    }

    /// Group 1 for a pass that writes a storage texture.
    pub fn storage_layout(&self, packing: Packing) -> Option<BindGroupLayout> {
        let (view_dimension, format) = (view_dimension(packing.storage?), formats::storage_format(packing)?);
        let access = wgpu::StorageTextureAccess::WriteOnly;
        Some(group_layout(&self.device, &[BindingType::StorageTexture { access, format, view_dimension }]))
    }

    fn create(&self, variant: &Variant) -> ComputePipeline {
        let (device, label) = (&self.device, Some("perlin"));
        let mut layouts = self.layouts.to_vec();
        if let &Variant::Mip { dimension, .. } | &Variant::Compress { dimension, .. } = variant {
            let sample_type = wgpu::TextureSampleType::Float { filterable: false };
            let source = BindingType::Texture {
                sample_type,
                view_dimension: view_dimension(dimension),
                multisampled: false,
            };
            layouts.push(group_layout(device, &[source]));
        }
        if let &Variant::Pass(PassShape { destination: Destination::Picture(packing), .. }) = variant
            && let Some(layout) = self.storage_layout(packing)
        {
            layouts[1] = layout;
        }
        if matches!(variant, Variant::Pass(shape) if shape.reads_images()) {
            layouts.push(self.image_layout.clone());
        }
        let bind_group_layouts = &layouts.iter().map(Some).collect::<Vec<_>>();
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts,
            immediate_size: 0,
        });
        let source = wgpu::ShaderSource::Wgsl(shader::pipeline(variant).into());
        device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            // These have bindings of their own, and wgpu derives their layout.
            layout: (!matches!(variant, Variant::Points(_) | Variant::Blur | Variant::HostImage { .. }))
                .then_some(&layout),
            module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
            entry_point: Some("main"),
            compilation_options: Default::default(),
            cache: None,
        })
    }
}
