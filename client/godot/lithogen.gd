# Loads Lithogen's levels, game assets and heightmaps in Godot 4. Each function takes a folder of
# the project, such as "res://canyon", and returns a node to add to the scene.
extends RefCounted

const LOD_DISTANCE = 2.5  # In sizes of a chunk. Each further LOD starts twice as far away.
const SCATTER_DISTANCE = 250.0  # In sizes of a stone or a plant.
const SCATTER_CELL = 32.0  # In metres. The instances in each square are culled together.

const GROUND_SHADER = """
shader_type spatial;
uniform sampler2D heights : repeat_disable;
uniform sampler2D tint : source_color, repeat_disable;
uniform vec2 nodes;
uniform float cell;
varying vec2 place;
%s
float height(vec2 uv) { return textureLod(heights, uv, 0.0).r * cell; }
void vertex() {
	place = VERTEX.xz;
	UV = place / (cell * nodes) + 0.5;
	vec2 east = vec2(1.0 / nodes.x, 0.0), south = vec2(0.0, 1.0 / nodes.y);
	VERTEX.y = height(UV);
	NORMAL = normalize(vec3(height(UV - east) - height(UV + east), 2.0 * cell,
		height(UV - south) - height(UV + south)));
	BINORMAL = normalize(cross(NORMAL, vec3(1.0, 0.0, 0.0)));
	TANGENT = cross(BINORMAL, NORMAL);
}
void fragment() {
	vec3 albedo = vec3(0.0), bump = vec3(0.0);
	float rough = 0.0, weight;
	%s
	ALBEDO = albedo * texture(tint, UV).rgb;
	NORMAL_MAP = bump;
	ROUGHNESS = rough;
}
"""
const LAYER_UNIFORMS = """
uniform sampler2D color{i} : source_color;
uniform sampler2D normal{i};
uniform sampler2D roughness{i};
uniform sampler2D weights{i} : repeat_disable;
uniform vec3 gain{i};
uniform float repeat{i};
"""
const LAYER_CODE = """
	weight = texture(weights{i}, UV).r;
	albedo += weight * gain{i} * texture(color{i}, place / repeat{i}).rgb;
	bump += weight * texture(normal{i}, place / repeat{i}).rgb;
	rough += weight * texture(roughness{i}, place / repeat{i}).r;
"""


# From `--for level`: the ground, the rock with its LODs and collision, and the scatter.
func load_level(folder: String) -> Node3D:
	var level = _read_json(folder + "/level.json")
	var terrain = level.terrain
	var root = Node3D.new()
	var ground = _ground_body(folder + "/" + terrain.r16, terrain)
	var size = Vector3(terrain.columns - 1, 0, terrain.rows - 1) * terrain.cell_size
	ground.position += _vector(terrain.position) + size / 2
	ground.add_child(_ground_mesh(folder, terrain, ground.get_child(0).shape.map_data))
	root.add_child(ground)
	for chunk in level.chunks:
		var body = _rock_body(folder + "/" + chunk.collision)
		body.name = chunk.name
		body.position = _vector(chunk.position)
		var distance = 0.0
		for lod in range(chunk.lods.size()):
			var part = MeshInstance3D.new()
			part.mesh = _meshes(folder + "/" + chunk.lods[lod]).values()[0]
			part.visibility_range_begin = distance
			distance = max(2 * distance, LOD_DISTANCE * part.mesh.get_aabb().get_longest_axis_size())
			part.visibility_range_end = distance if lod + 1 < chunk.lods.size() else 0.0
			body.add_child(part)
		root.add_child(body)
	_add_scatter(folder, level.scatter, root)
	return root


# From `--for game`: mesh.glb with the shape of collision.glb.
func load_rock(folder: String) -> StaticBody3D:
	var body = _rock_body(folder + "/collision.glb")
	body.add_child(load(folder + "/mesh.glb").instantiate())
	return body


# From `--outputs height.r16`: ground to stand on, where that job's mesh.glb lies.
func load_ground(folder: String) -> StaticBody3D:
	return _ground_body(folder + "/height.r16", _read_json(folder + "/report.json").statistics.heightmap)


func _open(path: String) -> FileAccess:
	return FileAccess.open(path, FileAccess.READ)


func _read_json(path: String) -> Dictionary:
	return JSON.parse_string(_open(path).get_as_text())


func _vector(list: Array) -> Vector3:
	return Vector3(float(list[0]), float(list[1]), float(list[2]))


func _meshes(path: String) -> Dictionary:
	var scene = load(path).instantiate()
	var meshes = {}
	for part in scene.get_children():
		if part is MeshInstance3D:
			meshes[str(part.name)] = part.mesh
			for surface in range(part.mesh.get_surface_count()):
				_prepare(part.mesh.surface_get_material(surface))
	scene.free()
	return meshes


func _prepare(material: Material) -> void:
	material.vertex_color_use_as_albedo = true


func _rock_body(path: String) -> StaticBody3D:
	var body = StaticBody3D.new()
	var scene = load(path).instantiate()
	for part in scene.get_children():
		var collider = CollisionShape3D.new()
		collider.shape = part.mesh.create_trimesh_shape()
		collider.transform = part.transform
		body.add_child(collider)
	scene.free()
	return body


# Its shape has the heights in cells, around their middle.
func _ground_body(path: String, map: Dictionary) -> StaticBody3D:
	var file = _open(path)
	var half = (map.max_height - map.min_height) / 2
	var heights = PackedFloat32Array()
	for _i in range(int(map.columns * map.rows)):
		heights.append(lerp(-half, half, file.get_16() / 65535.0) / map.cell_size)
	var collider = CollisionShape3D.new()
	collider.shape = HeightMapShape3D.new()
	collider.shape.map_width = int(map.columns)
	collider.shape.map_depth = int(map.rows)
	collider.shape.map_data = heights
	collider.scale = Vector3.ONE * map.cell_size
	var body = StaticBody3D.new()
	body.name = "ground"
	body.position.y = map.min_height + half
	body.add_child(collider)
	return body


func _ground_mesh(folder: String, terrain: Dictionary, heights: PackedFloat32Array) -> MeshInstance3D:
	var nodes = Vector2(terrain.columns, terrain.rows)
	var material = ShaderMaterial.new()
	var image = Image.create_from_data(int(nodes.x), int(nodes.y), false, Image.FORMAT_RF, heights.to_byte_array())
	var values = {"heights": ImageTexture.create_from_image(image), "nodes": nodes, "cell": terrain.cell_size}
	values.tint = load(folder + "/" + terrain.color)
	var code = ["", ""]
	for i in range(terrain.layers.size()):
		var layer = terrain.layers[i]
		code[0] += LAYER_UNIFORMS.format({"i": i})
		code[1] += LAYER_CODE.format({"i": i})
		values["gain%d" % i] = _vector(layer.gain)
		values["repeat%d" % i] = layer.repeat
		for kind in ["color", "normal", "roughness", "weights"]:
			values[kind + str(i)] = load(folder + "/" + layer[kind])
	material.shader = Shader.new()
	material.shader.code = GROUND_SHADER % code
	for key in values:
		material.set_shader_parameter(key, values[key])
	var part = MeshInstance3D.new()
	part.mesh = PlaneMesh.new()
	part.mesh.size = (nodes - Vector2.ONE) * terrain.cell_size
	part.mesh.subdivide_width = int(nodes.x) - 2
	part.mesh.subdivide_depth = int(nodes.y) - 2
	part.material_override = material
	part.extra_cull_margin = terrain.max_height - terrain.min_height
	return part


func _add_scatter(folder: String, scatter: Dictionary, root: Node3D) -> void:
	var file = _open(folder + "/" + scatter.points)
	var groups = {}
	file.get_line()
	while file.get_position() < file.get_length():
		var row = Array(file.get_csv_line())
		var place = _vector(row.slice(1, 4))
		var turn = Quaternion(float(row[4]), float(row[5]), float(row[6]), float(row[7])).normalized()
		var key = [row[0], floor(place.x / SCATTER_CELL), floor(place.z / SCATTER_CELL)]
		if not groups.has(key):
			groups[key] = []
		groups[key].append(Transform3D(Basis(turn).scaled(Vector3.ONE * float(row[8])), place))
	var prototypes = _meshes(folder + "/" + scatter.prototypes)
	for key in groups:
		var copies = MultiMesh.new()
		copies.transform_format = MultiMesh.TRANSFORM_3D
		copies.mesh = prototypes[key[0]]
		copies.instance_count = groups[key].size()
		var largest = 0.0
		for i in range(copies.instance_count):
			copies.set_instance_transform(i, groups[key][i])
			largest = max(largest, groups[key][i].basis.x.length())
		var part = MultiMeshInstance3D.new()
		part.multimesh = copies
		part.visibility_range_end = SCATTER_CELL + SCATTER_DISTANCE * largest
		root.add_child(part)
