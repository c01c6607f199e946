# Draws 0.shader, 1.shader and so on to 0.png, 1.png, in Godot 3.
extends SceneTree

const SIZE = Vector2(32, 32)


func _initialize():
	var viewport = Viewport.new()
	viewport.size = SIZE
	viewport.usage = Viewport.USAGE_2D
	viewport.render_target_v_flip = true
	viewport.render_target_update_mode = Viewport.UPDATE_ALWAYS
	root.add_child(viewport)
	var canvas = ColorRect.new()
	canvas.rect_size = SIZE
	viewport.add_child(canvas)

	var number = 0
	while File.new().file_exists("res://%d.shader" % number):
		canvas.material = ShaderMaterial.new()
		canvas.material.shader = load("res://%d.shader" % number)
		for _frame in 3:
			yield(self, "idle_frame")
		viewport.get_texture().get_data().save_png("res://%d.png" % number)
		number += 1
	quit()
