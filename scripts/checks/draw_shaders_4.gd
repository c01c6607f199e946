# Draws 0.gdshader, 1.gdshader and so on in Godot 4, and prints each picture as a PNG in Base64.
extends Node

const SIZE = Vector2i(32, 32)


func _ready() -> void:
	var viewport := SubViewport.new()
	viewport.size = SIZE
	viewport.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	add_child(viewport)
	var canvas := ColorRect.new()
	canvas.size = SIZE
	viewport.add_child(canvas)

	var number := 0
	while FileAccess.file_exists("res://%d.gdshader" % number):
		var material := ShaderMaterial.new()
		material.shader = load("res://%d.gdshader" % number)
		canvas.material = material
		for _frame in 2:
			await RenderingServer.frame_post_draw
		print("picture ", Marshalls.raw_to_base64(viewport.get_texture().get_image().save_png_to_buffer()))
		number += 1
	print("finished")
