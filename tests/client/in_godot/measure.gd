# A game that loads the imported files, and prints what it finds as JSON.
extends SceneTree

var ground
var level
var frames = 0


func _initialize():
	var lithogen = load("res://lithogen.gd").new()
	level = lithogen.load_level("res://level")
	level.translation.y = -3000
	root.add_child(level)
	ground = lithogen.load_ground("res://land")
	root.add_child(ground)
	var rock = lithogen.load_rock("res://asset")
	rock.translation.y = 3000
	root.add_child(rock)


func _iteration(_delta):
	frames += 1
	if frames > 3:  # An error in the script must not leave the game running.
		quit(1)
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
	found["kit"] = []
	for part in load("res://kit/kit.glb").instance().get_children():
		found.kit.append(part.get_class())
	found["level"] = describe_level(space)
	print("FOUND ", to_json(found))
	quit()
	return false


# Rays fall on every fourth node of a part of its heightmap.
func describe_level(space):
	var file = File.new()
	file.open("res://level/level.json", File.READ)
	var terrain = parse_json(file.get_as_text()).terrain
	var seen = {"instances": 0, "chunks": {}, "hits": []}
	for row in range(4, 36, 4):
		for column in range(4, 36, 4):
			var above = Vector3(terrain.position[0], -2900, terrain.position[2])
			above += Vector3(column + 0.001, 0, row + 0.002) * terrain.cell_size
			seen.hits.append(space.intersect_ray(above, above + 200 * Vector3.DOWN).position.y + 3000)
	level.translation.y = 0
	for part in level.get_children():
		if part is MultiMeshInstance:
			seen.instances += part.multimesh.instance_count
		elif part.name != "ground":
			seen.chunks[part.name] = describe_part(part.get_child(1))
	return seen


func describe(scene):
	root.add_child(scene)
	return describe_part(scene.get_child(0))


func describe_part(part):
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
		"tinted": material.vertex_color_use_as_albedo and arrays[Mesh.ARRAY_COLOR][0].b < 0.9,
	}
