"""Worlds and their tiles, on one server and on several."""

import hashlib
import http.client
import json
import random
import resource
import signal
import time
from concurrent.futures import ThreadPoolExecutor

from clusters import ClusterCase
from lithogen import Client, NotFound, Unauthenticated
from lithogen.v1 import world_service_pb2
from programs import ROOT, lithogen
from servers import ENDLESS, QUICK, eventually

RED, BLUE = "red-0123456789abcdef", "blue-0123456789abcdef"
SMALL = {"size": 4000, "relief": 500, "resolution": 129, "voxel_scale": 3}
PATHS = ["tileset.json", "rock/0/0/0.glb", "rock/0/1/0.json", "rock/2/1/3.glb"]
PATHS += [f"ground/6/{x}/20.glb" for x in range(20, 32)]


def made(server):
    return server.metric("lithogen_tile_seconds_count")


class WorldsTest(ClusterCase):
    def world(self, server, key="", **values):
        client = self.enterContext(Client(server.address, api_key=key))
        return client, client.world(outputs=["landmarks.json"], **SMALL, **values).report.world_id

    def test_a_world_outlasts_its_job_its_tiles_and_its_server(self):
        server = self.serve()
        client, world = self.world(server)
        with ThreadPoolExecutor(8) as pool:
            [tile] = set(pool.map(lambda _: client.tile(world, PATHS[1]), range(8)))
        self.assertEqual((made(server), len(list(client.jobs()))), (1, 1))
        client.delete(next(client.jobs()).job_id)
        server.end(signal.SIGKILL)
        [kept] = server.folder.glob("tiles/*/*/*")
        kept.write_bytes(kept.read_bytes()[::-1])
        server.start()
        self.assertTrue(client.tile(world, PATHS[1]) == tile)
        self.assertEqual(self.world(server)[1], world)
        client.delete_world(world)
        self.assertRaises(NotFound, client.tile, world)
        self.assertEqual((client.worlds(), list(server.folder.glob("tiles/*/*"))), ([], []))
        self.assertEqual([self.world(server)[1]], [each.world_id for each in client.worlds()])

    def test_a_tile_that_finds_no_room_is_made_once_and_says_so(self):
        server = self.serve("--disk-wait-seconds=1")
        client, world = self.world(server)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (9000, resource.RLIM_INFINITY))
        request = world_service_pb2.ReadTileRequest(world_id=world, path=PATHS[4])
        self.refusal("RESOURCE_EXHAUSTED", "DISK_FULL",
                     lambda: list(self.caller(server).ReadTile(request)))
        self.assertEqual(made(server), 1)

    def test_a_purpose_that_a_world_cannot_serve_is_named(self):
        with self.assertRaisesRegex(Exception, "purpose: a world has no collision.glb"):
            self.enterContext(Client(self.serve().address)).world(purpose="game")

    def test_a_world_of_the_first_model_opens_without_its_old_tiles(self):
        server = self.serve()
        client, _ = self.world(server)
        [tenant] = server.folder.glob("worlds/*")
        stored = (ROOT / "tests/fixtures/worlds/model_1.binpb").read_bytes()
        world = hashlib.sha256(stored).hexdigest()[:len(next(tenant.iterdir()).name)]
        (tenant / world).write_bytes(stored)
        old = server.folder / "tiles" / tenant.name / world / "rock-0-0-0.glb"
        old.parent.mkdir(parents=True)
        old.write_text("old" + hashlib.sha256(b"old").hexdigest())
        self.assertIn(world, [each.world_id for each in client.worlds()])
        for path in ("rock/0/0/0.glb", "rock/2/0/5.glb", "ground/3/2/2.glb"):
            self.assertEqual(client.tile(world, path)[:4], b"glTF")
        for path in ("tileset.json", "rock/0/0/0.json", "ground/3/2/2.json"):
            self.assertTrue(json.loads(client.tile(world, path))["root"]["children"])

    def test_tiles_over_http_are_the_tenants_own(self):
        (self.folder / "keys").write_text(f"red {RED}\nblue {BLUE}\n")
        server = self.serve(f"--keys-file={self.folder}/keys", "--allow-anonymous")
        client, world = self.world(server, RED, on_earth=True, latitude=50, longitude=10)

        def get(path, key=RED, **headers):
            keyed = {"authorization": f"Bearer {key}"} if key else {}
            return server.http(f"/v1/worlds/{world}/{path}", {**keyed, **headers})

        reply = get("ground/0/0/0.glb?v=1")
        self.assertTrue(reply.body == client.tile(world, "ground/0/0/0.glb"))
        self.assertRegex(reply.headers["cache-control"], "^private.*immutable")
        held = {"if-none-match": reply.headers["etag"]}
        self.assertEqual(get("ground/0/0/0.glb", **held).status, 304)
        for key, status in [(BLUE, 404), ("", 404), ("x", 401)]:
            self.assertEqual(get("tileset.json", key).status, status)
        for path in ["ground/0/1/0.glb", "terrain/3/0/0.png", "../../red", ""]:
            self.assertEqual(get(path).status, 404)
        pattern = f"http://{server.http_address}/v1/worlds/{world}" + "/terrain/{z}/{x}/{y}.png"
        self.assertEqual(json.loads(get("terrain.json").body)["tiles"], [pattern])
        transform = json.loads(get("tileset.json").body)["root"]["transform"]
        self.assertAlmostEqual(transform[14], 4862789, 0)  # Over the equator's plane, at 50° N.
        self.world(server, on_earth=True, latitude=50, longitude=10)
        self.assertRegex(get("tileset.json", "").headers["cache-control"], "^public")

    def test_a_key_for_a_page_reads_tiles_and_nothing_else(self):
        (self.folder / "keys").write_text(f"red {RED}\nred {BLUE} tiles_only\n")
        server = self.serve(f"--keys-file={self.folder}/keys")
        owner, world = self.world(server, RED)
        keyed = {"authorization": f"Bearer {BLUE}"}
        self.assertTrue(server.http(f"/v1/worlds/{world}/tileset.json", keyed).body
                        == owner.tile(world))
        artifact = f"/v1/jobs/{next(owner.jobs()).job_id}/artifacts/landmarks.json"
        self.assertEqual(server.http(artifact, keyed).status, 403)
        page = self.enterContext(Client(server.address, api_key=BLUE))
        for call in (lambda: page.delete_world(world), lambda: page.columns(**QUICK), page.worlds):
            with self.assertRaises(Unauthenticated) as caught:
                call()
            self.assertEqual(caught.exception.reason, "KEY_TILES_ONLY")

    def test_tiles_and_jobs_do_not_wait_for_each_other_and_dropped_tiles_are_not_made(self):
        server = self.serve("--workers=1", "--threads=1", "--tile-cache-mib=1")
        client, world = self.world(server)
        endless = client.submit("columns", **ENDLESS)
        tiles = [client.tile(world, path) for path in PATHS[4:]]
        client.cancel(endless)
        eventually(lambda: len(list(server.folder.glob("tiles/*/*/*"))) < len(tiles))
        viewers = [http.client.HTTPConnection(server.http_address) for _ in range(60)]
        for parcel, viewer in enumerate(viewers):
            viewer.request("GET", f"/v1/worlds/{world}/rock/1/{parcel}/0.glb")
        client.columns(**QUICK, outputs=["mesh.glb"])
        for viewer in viewers:
            viewer.close()
        time.sleep(3)
        before = made(server)
        self.assertTrue(client.tile(world, PATHS[4]) == tiles[0])
        time.sleep(2)
        self.assertLessEqual(made(server), min(before + 1, 50))

    def test_any_worker_in_any_order_gives_the_same_bytes(self):
        alone, world = self.world(self.serve(folder="alone"))
        right = {path: alone.tile(world, path) for path in PATHS}
        self.start_nats()
        workers = [self.worker(), self.worker()]
        self.assertEqual(self.world(self.front_end())[1], world)
        client = self.enterContext(Client(self.front_end().address))
        time.sleep(0.6)  # Wait for a heartbeat from both workers.
        paths = random.Random(1).sample(PATHS, len(PATHS))
        with ThreadPoolExecutor(6) as pool:
            tiles = pool.map(lambda path: client.tile(world, path), paths)
            self.assertTrue(dict(zip(paths, tiles)) == right)
            self.assertTrue(all(map(made, workers)))
            paths = [f"rock/0/{parcel}/0.glb" for parcel in range(2, 8)]
            tiles = pool.map(lambda path: client.tile(world, path), paths)
            workers[0].end(signal.SIGKILL)
            self.assertTrue(list(tiles) == [alone.tile(world, path) for path in paths])

    def test_an_export_is_a_whole_tileset_and_resumes(self):
        words = ["generate", "world", "-o", self.folder, "--outputs=geology.png", "--tiles=3",
                 "--tiles-within=0,1500,20", *(f"--set={k}={v}" for k, v in SMALL.items())]
        estimate = lithogen(*words, "--tiles-estimate").stdout
        self.assertFalse((self.folder / "tiles").exists())
        self.assertEqual(lithogen(*words).returncode, 0)

        def files(node):
            own = [self.folder / "tiles" / node["content"]["uri"]] if "content" in node else []
            return own + [file for child in node.get("children", []) for file in files(child)]

        named = files(json.loads((self.folder / "tiles/tileset.json").read_text())["root"])
        self.assertEqual(set(named), set(self.folder.glob("tiles/**/*.glb")))
        self.assertIn(f"{len(named)} tiles", estimate)
        right = named[-1].read_bytes()
        named[-1].unlink()
        self.assertIn("; 1 to make", lithogen(*words).stdout)
        self.assertTrue(named[-1].read_bytes() == right)
        self.assertIn("another world", lithogen(*words, "--seed=2").stderr)
