"""Runs inside Blender. Imports NAME.glb as it is, and renders NAME.png."""

import sys
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector

# Debian 12's importer still uses a name that its NumPy has dropped.
setattr(np, "bool", bool)
name = sys.argv[-1]
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.import_scene.gltf(filepath=f"{name}.glb")
mesh, scene = bpy.context.selected_objects[0], bpy.context.scene
middle = sum((mesh.matrix_world @ Vector(corner) for corner in mesh.bound_box), Vector()) / 8
way = Vector((0.3, -1, 0.7)).normalized() * max(mesh.dimensions) * (1.2 if name == "island" else 2)
bpy.ops.object.camera_add(location=middle + way, rotation=way.to_track_quat("Z", "Y").to_euler())
scene.camera = bpy.context.object
bpy.ops.object.light_add(type="SUN", rotation=(0.6, -0.8, 0))
bpy.context.object.data.energy = 3
scene.world = bpy.data.worlds.new("sky")
scene.world.color = (0.2, 0.22, 0.26)
scene.view_settings.view_transform = "Standard"
scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 24, False
scene.render.resolution_x = scene.render.resolution_y = 600
scene.render.filepath = str(Path(f"{name}.png").resolve())
bpy.ops.render.render(write_still=True)
