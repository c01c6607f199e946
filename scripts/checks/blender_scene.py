"""Runs inside Blender. Lights NAME's maps on a `plane` of three by three tiles, or on a `globe`, and renders NAME.png."""

import math
import sys
from pathlib import Path

import bpy

name, shape = sys.argv[-2:]
bpy.ops.wm.read_factory_settings(use_empty=True)
if shape == "globe":
    # The date line faces the camera, and the north pole is in view.
    bpy.ops.mesh.primitive_uv_sphere_add(segments=128, ring_count=64)
    bpy.context.object.rotation_mode = "ZYX"
    bpy.context.object.rotation_euler = (math.radians(-55), 0, math.radians(90))
    bpy.ops.object.shade_smooth()
else:
    bpy.ops.mesh.primitive_plane_add()
    for corner in bpy.context.object.data.uv_layers[0].data:
        corner.uv = (3 * corner.uv.x, 3 * corner.uv.y)

material = bpy.data.materials.new(name)
material.use_nodes = True
bpy.context.object.data.materials.append(material)
nodes, link = material.node_tree.nodes, material.node_tree.links.new


def image(map_name: str, color_space: str) -> "bpy.types.NodeSocket":
    node = nodes.new("ShaderNodeTexImage")
    node.image = bpy.data.images.load(str(Path(f"{name}_{map_name}.png").resolve()))
    node.image.colorspace_settings.name = color_space
    return node.outputs["Color"]


surface, normal, orm = nodes["Principled BSDF"], nodes.new("ShaderNodeNormalMap"), nodes.new("ShaderNodeSeparateColor")
link(image("color", "sRGB"), surface.inputs["Base Color"])
link(image("normal", "Non-Color"), normal.inputs["Color"])
link(normal.outputs["Normal"], surface.inputs["Normal"])
link(image("orm", "Non-Color"), orm.inputs["Color"])
link(orm.outputs["Green"], surface.inputs["Roughness"])
link(orm.outputs["Blue"], surface.inputs["Metallic"])

scene = bpy.context.scene
bpy.ops.object.light_add(type="SUN", rotation=(math.radians(-35), math.radians(-35), 0))
bpy.context.object.data.energy = 4
bpy.ops.object.camera_add(location=(0, 0, 5))
scene.camera = bpy.context.object
scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 2.05
scene.world = bpy.data.worlds.new("sky")
scene.world.color = (0.3, 0.3, 0.33)
scene.view_settings.view_transform = "Standard"
scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 12, False
scene.render.resolution_x = scene.render.resolution_y = 900
scene.render.filepath = str(Path(f"{name}.png").resolve())
bpy.ops.render.render(write_still=True)
