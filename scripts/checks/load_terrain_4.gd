# Loads the studio's exports in Godot 4. Prints the lit material as a PNG in Base64, and then the terrain's heights as another.
extends Node


func print_picture(image: Image) -> void:
	print("picture ", Marshalls.raw_to_base64(image.save_png_to_buffer()))


func _ready() -> void:
	var material := ORMMaterial3D.new()
	material.albedo_texture = load("res://pebbles_color.dds")
	material.orm_texture = load("res://pebbles_orm.dds")
	material.normal_enabled = true
	material.normal_texture = load("res://pebbles_normal.dds")
	var viewport := SubViewport.new()
	viewport.size = Vector2i(128, 128)
	viewport.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	add_child(viewport)
	var quad := MeshInstance3D.new()
	quad.mesh = QuadMesh.new()
	quad.material_override = material
	var camera := Camera3D.new()
	camera.set_orthogonal(1, 0.1, 9)
	camera.position.z = 2
	for node in [quad, camera, DirectionalLight3D.new()]:
		viewport.add_child(node)
	for _frame in 4:
		await RenderingServer.frame_post_draw
	print_picture(viewport.get_texture().get_image())

	var heights := Image.new()
	heights.load_dds_from_buffer(FileAccess.get_file_as_bytes("res://terrain.dds"))
	heights.convert(Image.FORMAT_RF)
	var shape := HeightMapShape3D.new()
	shape.update_map_data_from_image(heights, 0, 1)
	var found := Image.create_from_data(shape.map_width, shape.map_depth, false, Image.FORMAT_RF, shape.map_data.to_byte_array())
	found.convert(Image.FORMAT_RGB8)
	print_picture(found)
	print("finished")
