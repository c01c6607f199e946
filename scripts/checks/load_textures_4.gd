# Loads 0.dds, 1.dds and so on in Godot 4, draws each, and prints the picture as a PNG in Base64.
extends Node


func _ready() -> void:
	var viewport := SubViewport.new()
	viewport.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	add_child(viewport)
	var canvas := TextureRect.new()
	viewport.add_child(canvas)

	var number := 0
	while FileAccess.file_exists("res://%d.dds" % number):
		canvas.texture = load("res://%d.dds" % number)
		viewport.size = canvas.texture.get_size()
		for _frame in 2:
			await RenderingServer.frame_post_draw
		print("picture ", Marshalls.raw_to_base64(viewport.get_texture().get_image().save_png_to_buffer()))
		number += 1
	print("finished")
