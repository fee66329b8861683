# A game that loads the imported files, and prints what it finds as JSON.
extends SceneTree

var ground
var frames = 0


func _initialize():
	var manual = load("res://manual.gd").new()
	ground = manual.load_ground("res://land")
	root.add_child(ground)
	var rock = manual.load_rock("res://asset")
	rock.translation.y = 3000
	root.add_child(rock)


func _iteration(_delta):
	frames += 1
	if frames != 3:  # By then the physics knows the ground.
		return false
	var found = {"hits": []}
	for path in ["asset/mesh", "asset/mesh_lod1", "asset/mesh_lod2", "asset/collision", "land/mesh"]:
		found[path] = describe(load("res://%s.glb" % path).instance())
	var picture = load("res://land/height.png")
	found["picture"] = [picture.get_width(), picture.get_height()]
	var space = ground.get_world().direct_space_state
	for place in parse_json(OS.get_environment("PLACES")):
		var above = Vector3(place[0], 2000, place[1])
		found.hits.append(space.intersect_ray(above, above + 2500 * Vector3.DOWN).position.y)
	found["rock"] = space.intersect_ray(3100 * Vector3.UP, 2900 * Vector3.UP).position.y - 3000
	print("FOUND ", to_json(found))
	quit()
	return false


func describe(scene):
	root.add_child(scene)
	var part = scene.get_child(0)
	var box = part.get_transformed_aabb()
	var material = part.mesh.surface_get_material(0)
	var arrays = part.mesh.surface_get_arrays(0)
	var maps = {}
	for name in ["albedo", "normal", "roughness", "ao"]:
		var texture = material.get(name + "_texture")
		if texture and material.get(name + "_enabled") != false:
			maps[name] = [texture.get_width(), texture.get_height()]
	return {
		"min": [box.position.x, box.position.y, box.position.z],
		"max": [box.end.x, box.end.y, box.end.z],
		"triangles": arrays[Mesh.ARRAY_INDEX].size() / 3,
		"mapped": arrays[Mesh.ARRAY_TEX_UV] != null and arrays[Mesh.ARRAY_TANGENT] != null,
		"maps": maps,
		"metallic": material.metallic,
	}
