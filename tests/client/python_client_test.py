"""The Python package, against a real server."""

import hashlib
import json
import signal
import socket
import threading
import warnings

import numpy as np
import pytest
from lithogen import (
    Cancelled,
    Client,
    File,
    InvalidRequest,
    Mesh,
    NotFound,
    Place,
    Terrain,
    Unauthenticated,
    Unavailable,
    requests,
)
from PIL import Image
from programs import lithogen
from servers import BRIEF, CANCELLED, ENDLESS, QUICK, Server, eventually

KEY = "python-0123456789abcdef"
ROCK = {**QUICK, "outputs": ["mesh.glb"]}
SLOPE = Terrain(np.mgrid[:40, :50][0] * 0.5, cell_size=2)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    (folder / "keys").write_text(f"tenant {KEY}\n")
    server = Server(folder / "data", "--drain-seconds=0", f"--keys-file={folder}/keys").start()
    yield server
    assert server.end(signal.SIGTERM) == 0


@pytest.fixture
def client(server):
    with Client(server.address, api_key=KEY) as client:
        yield client


def volume_of(mesh):
    a, b, c = mesh.positions[mesh.triangles].astype(float).transpose(1, 0, 2)
    return np.einsum("ij,ij", a, np.cross(b, c)) / 6


def test_saves_what_the_cli_gives(client, tmp_path):
    fractions, previews = [], []
    result = client.columns(
        preset="chevron",
        seed=3,
        **ROCK,
        skip_cache=True,
        on_progress=lambda stage, fraction: fractions.append(fraction),
        on_preview=lambda stage, glb: previews.append(glb),
    )
    folder = result.save(tmp_path / "a" / "b")
    assert sorted(path.name for path in folder.iterdir()) == ["mesh.glb", "report.json"]
    assert fractions and fractions == sorted(fractions)
    assert all(glb.startswith(b"glTF") for glb in previews)
    lithogen("generate", "columns", "--request", folder / "report.json", "-o", tmp_path / "cli")
    assert (folder / "mesh.glb").read_bytes() == (tmp_path / "cli/mesh.glb").read_bytes()
    assert client.columns(**json.loads(result.read("report.json"))["request"]).cached


def test_meshes_are_arrays(client):
    result = client.columns(**QUICK, outputs=["mesh.glb", "mesh.stl", "pieces.glb"])
    mesh = result.mesh()
    stl = np.frombuffer(
        result.read("mesh.stl"), [("n", "3f4"), ("v", "(3,3)f4"), ("_", "u2")], offset=84
    )
    assert np.array_equal(mesh.positions[mesh.triangles], stl["v"])
    assert np.allclose(np.linalg.norm(mesh.normals, axis=1), 1, atol=1e-3)
    assert 0 < mesh.colors.mean() < 0.5
    pieces = result.meshes("pieces.glb")
    assert len(pieces) > 10 and all(volume_of(piece) > 0 for piece in pieces.values())
    assert volume_of(result.mesh("pieces.glb")) == pytest.approx(
        sum(map(volume_of, pieces.values()))
    )


def test_terrain_goes_both_ways(client):
    rows, columns = np.mgrid[:600, :520]  # More than one chunk.
    place = Place(32611, 500000, 4000000)
    terrain = Terrain(1000 - rows + 40 * np.sin(columns / 30), 5, place)
    result = client.fan(terrain=terrain, steps=20, outputs=["height.tif", "height.png"])
    eroded = result.terrain()
    assert (eroded.heights.shape, eroded.cell_size, eroded.place) == ((600, 520), 5, place)
    assert np.median(np.abs(eroded.heights - terrain.heights)) < 10
    levels = result.raster("height.png")
    assert levels.dtype == np.uint16
    assert np.corrcoef(levels.ravel(), result.raster().ravel())[0, 1] > 0.9999


def test_a_mesh_goes_up(client):
    square = Mesh(np.array([[0, 7, 0], [0, 7, 2], [2, 7, 2], [2, 7, 0]]), [[0, 1, 2], [0, 2, 3]])
    mesh = client.cracks(surface=square, cells=20, outputs="mesh.glb").mesh()
    assert np.allclose(mesh.positions.mean(axis=0), [1, 7, 1], atol=0.3)


def test_a_site_keeps_the_terrain_and_masks_go_with_it(client):
    rock = np.eye(8) == 0
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = client.columns(**ROCK, terrain=SLOPE, site=(12, -7.5), masks={"rock": rock})
    assert result.request["site"] == {"x": 12, "z": -7.5}
    assert result.request["masks"] == [{"name": "rock", "input": client.upload(Terrain(rock, 1))}]
    assert client.columns(**result.request).cached


@pytest.mark.parametrize("phenomenon", ["columns", "hoodoos"])
def test_a_stretched_terrain_warns(client, phenomenon):
    with pytest.warns(UserWarning, match="stretched.*site=") as caught:
        client.estimate(phenomenon, terrain=SLOPE)
    assert [each.filename for each in caught] == [__file__]


def test_true_scale_does_not_warn(client):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        client.estimate("hoodoos", terrain=SLOPE, site=np.zeros(2), width=20, depth=20)
        client.estimate("fan", terrain=Terrain(np.eye(64), 30))


@pytest.mark.parametrize(
    "picture, levels",
    [
        (np.array([[False, True], [True, True]]), [[0, 1], [1, 1]]),
        (np.array([[0, 51], [204, 204]], np.uint8), [[0, 0.2], [0.8, 0.8]]),
        (np.array([[0, 13107], [52428, 52428]], np.uint16), [[0, 0.2], [0.8, 0.8]]),
        (np.array([[0, 13107], [52428, 65535]], ">u2"), [[0, 0.2], [0.8, 1]]),
        (np.array([[0, 0.2], [0.8, 0.8]]).T, [[0, 0.8], [0.2, 0.8]]),
        ([[0, 1], [1, 0]], [[0, 1], [1, 0]]),
        (Terrain(np.array([[0, 40], [80, 80]]), 1), [[0, 40], [80, 80]]),
    ],
)
def test_a_mask_is_read_by_its_type(client, picture, levels):
    sha256 = client.upload(Terrain(np.array(levels), 1))
    for given in (picture, sha256):
        (mask,) = client.estimate("hoodoos", masks={"age": given}).request["masks"]
        assert (mask["name"], mask["input"]) == ("age", sha256)


def test_a_mask_of_ones_in_bytes_is_white(client):
    square = np.pad(np.ones((8, 8), bool), 4)
    in_bytes, in_bools = (
        client.hoodoos(masks={"rock": mask}, draft=True, outputs=["mesh.ply"]).read("mesh.ply")
        for mask in (square.astype(np.uint8), square))
    assert in_bytes == in_bools


def test_a_batch_shares_its_masks(client):
    masks = {"weathering": np.eye(4)}
    first, second = client.batch("columns", [{"seed": 1}, {"seed": 2}], masks=masks, **ROCK)
    assert first.request["masks"] == second.request["masks"] != []


@pytest.mark.parametrize("phenomenon, size", [("columns", 3), ("hoodoos", 20)])
def test_a_mesh_is_the_body_of_rock(client, phenomenon, size):
    corners = size * np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
    body = Mesh(corners, [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])
    assert client.estimate(phenomenon, surface=body).request["surface"] == client.upload(body)
    with pytest.raises(InvalidRequest, match="give one"):
        client.estimate(phenomenon, surface=body, terrain=SLOPE, site=(0, 0))


def test_short_forms():
    request = requests.build(
        "columns",
        {
            "landform": "tower",
            "rock_color": np.array([0.5, 0.25, 0]),
            "seed": np.int64(2**60 + 1),
            "max_triangles": 2000,
            "priority": 3,
            "width": 5,
            "parameters": {"width": 9, "depth": 8},
        },
    )
    parameters = request.parameters
    assert (parameters.landform, parameters.rock_color.g) == (parameters.LANDFORM_TOWER, 0.25)
    assert (parameters.width, parameters.depth, request.seed) == (5, 8, 2**60 + 1)
    assert (request.output_options.max_triangles, request.job.priority) == (2000, 3)


def test_an_estimate_follows_the_detail(client):
    coarse, fine = (client.estimate("hoodoos", voxel_size=size).memory_bytes for size in (0.4, 0.2))
    assert 2 < fine / coarse < 8


def test_no_two_values_share_a_name(client):
    for name in client.phenomena():
        request = requests.build(name, {})
        groups = [request, request.parameters, request.output_options, request.job]
        names = [field.name for group in groups for field in group.DESCRIPTOR.fields]
        assert len(names) == len(set(names))


@pytest.mark.parametrize(
    "values, field, words",
    [
        ({"width": -1}, "parameters.width", "-1"),
        ({"widht": 1}, "widht", "did you mean width"),
        ({"width": "wide"}, "parameters.width", "wide"),
        ({"landform": "towr"}, "parameters.landform", "tower"),
        ({"rock_color": [1, 1]}, "parameters.rock_color", "3 values"),
        ({"terrain": Terrain(np.zeros(4), 1)}, "heights", "rows, columns"),
        ({"terrain": Terrain(np.ma.masked_all((2, 2)), 1)}, "heights", "masked"),
        ({"terrain": Mesh(np.eye(3), [[0, 1, 3]])}, "triangles", "0 to 2"),
        ({"terrain": SLOPE, "site": (1, 2, 3)}, "site", "2 values"),
        ({"site": (1, 2)}, "site", "terrain"),
        ({"masks": np.eye(2)}, "masks", "a name"),
        ({"masks": {"rock": np.ones((4, 4, 3))}}, "masks", "rows, columns"),
        ({"masks": {"rock": np.full((2, 2), np.nan)}}, "masks", "NaN"),
        ({"masks": {"rock": Mesh(np.eye(3), [[0, 1, 2]])}}, "masks", "is a Mesh"),
        ({"masks": {"rok": np.eye(2)}}, "masks[0].name", "rock"),
    ],
)
def test_a_wrong_value_is_named(client, values, field, words):
    with pytest.raises(InvalidRequest, match=words) as caught:
        client.columns(**values)
    assert caught.value.field == field


def test_other_errors(server, client):
    with pytest.raises(Unauthenticated) as caught:
        Client(server.address, api_key="").phenomena()
    assert caught.value.reason == "KEY_MISSING"
    with pytest.raises(NotFound):
        client.columns(**ROCK).read("volume.vdb")
    with socket.socket() as deaf, pytest.raises(Unavailable, match="cannot reach"):
        deaf.bind(("127.0.0.1", 0))
        Client(f"127.0.0.1:{deaf.getsockname()[1]}").phenomena()


def test_a_batch_stays_near_a_slow_reader(client):
    before = len(list(client.jobs()))
    batch = client.batch("columns", ({"seed": 900 + n} for n in range(40)), parallel=2, **ROCK)
    next(batch)
    batch.close()
    assert len(list(client.jobs())) - before == 2


def test_a_frozen_server_is_an_error_and_no_hang(tmp_path):
    server = Server(tmp_path, "--drain-seconds=0", "--workers=1").start()
    freezer = threading.Timer(21, server.process.send_signal, [signal.SIGSTOP])  # After two pings.
    freezer.start()
    try:
        with Client(server.address, patience=0) as client, pytest.raises(Unavailable):
            # On a fast machine, one such job may end before the server freezes.
            queue = [client.submit("columns", **ENDLESS, seed=seed) for seed in range(50)]
            client.wait(queue[-1])
    finally:
        freezer.cancel()
        server.end(signal.SIGKILL)


def test_uploads_are_listed_and_deleted(client):
    sha256 = client.upload(Terrain(np.eye(3), 77))
    assert (client.uploads()[0].sha256, client.uploads()[0].whole) == (sha256, True)
    client.delete_upload(sha256)
    assert sha256 not in [each.sha256 for each in client.uploads()]
    with pytest.raises(NotFound):
        client.delete_upload(sha256)


def test_a_path_is_read_as_the_cli_reads_it(client, tmp_path, monkeypatch):
    path = tmp_path / "slope.png"
    Image.fromarray(np.uint8(10 * SLOPE.heights)).save(path)
    fan = {"resolution": 129, "steps": 20, "outputs": ["height.tif"]}
    with pytest.warns(UserWarning, match="assumed --"):
        assert client.fan(terrain=str(path), masks={"rainfall": path}, **fan).request["masks"]
    ours = client.fan(terrain=File(path, cell_size=4, height_range=(-5, 60)), **fan)
    hints = ["--cell-size=4", "--height-range=-5,60"]
    lithogen("generate", "fan", "--terrain", path, *hints, "--set=resolution=129", "--set=steps=20",
             "--outputs=height.tif", "-o", tmp_path)
    assert ours.read("height.tif") == (tmp_path / "height.tif").read_bytes()
    lithogen("convert", path, *hints, "-o", tmp_path / "slope.binpb")
    with pytest.raises(InvalidRequest, match="there is no file gone.tif"):
        client.fan(terrain="gone.tif")
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("LITHOGEN_BIN")
    assert client.upload(tmp_path / "slope.binpb") == ours.request["terrain"]
    # Without the programs, the server reads it.
    assert client.upload(File(path, cell_size=4, height_range=(-5, 60))) == ours.request["terrain"]
    path.with_suffix(".pgw").write_text("5 0 0 -5 700000 4000000")
    with pytest.warns(UserWarning, match="slope.png: it gives no heights") as caught:
        client.upload(path)
    assert len(caught) == 1


def test_where_there_was_no_data_there_is_none(client):
    sea = np.mgrid[:40, :50][1] > 37
    coast = Terrain(np.ma.array(SLOPE.heights, mask=sea), cell_size=30)
    outputs = ["height.tif", "height.png"]
    result = client.fan(terrain=coast, resolution=129, steps=20, outputs=outputs)
    gaps = result.raster().mask
    assert gaps[:, 99:].all() and not gaps[:, :97].any()
    np.testing.assert_equal(result.raster("nodata.png") > 0, gaps)
    np.testing.assert_equal(result.terrain().heights.mask, gaps)


def test_a_mesh_in_map_coordinates_keeps_its_detail_and_its_place(client):
    corners, far = 3.0 * np.vstack([np.zeros(3), np.eye(3)]), np.array([500000, 1200, -4900000])
    corners -= 1.5
    faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]
    near, there = (
        client.cracks(surface=Mesh(each, faces), preset="rock", cells=6, voxels=48,
                      outputs=["mesh.glb"]).mesh()
        for each in (corners, corners + far)
    )
    np.testing.assert_allclose(there.positions - far, near.positions, atol=1e-5)


def test_a_batch_keeps_its_order(client):
    results = list(client.batch("columns", [{"seed": seed} for seed in range(6)], **ROCK))
    assert [int(result.request["seed"]) for result in results] == list(range(6))
    assert len({hashlib.sha256(result.read("mesh.glb")).digest() for result in results}) == 6


def test_detached_jobs(client):
    job_id = client.submit("columns", **ENDLESS)
    assert next(client.jobs()).job_id == job_id
    client.cancel(job_id)
    with pytest.raises(Cancelled):
        client.wait(job_id)
    client.delete(job_id)
    with pytest.raises(NotFound):
        client.job(job_id)
    assert client.wait(client.submit("columns", **ROCK)).names == ["mesh.glb", "report.json"]


def test_an_interrupt_cancels_the_job(client):
    def interrupt(stage, fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        client.columns(**ENDLESS, on_progress=interrupt)
    assert next(client.jobs()).state == CANCELLED


def test_a_job_outlives_its_server(server, client):
    def restart():
        eventually(lambda: fractions)
        server.end(signal.SIGKILL)
        server.start()

    fractions = []
    killer = threading.Thread(target=restart)
    killer.start()
    result = client.columns(
        **BRIEF,
        outputs=["mesh.glb"],
        on_progress=lambda stage, fraction: fractions.append(fraction),
    )
    killer.join()
    assert fractions == sorted(fractions)
    assert client.job(result.job_id).attempts == 2
