"""Worlds and their tiles, on one server and on several."""

import hashlib
import http.client
import io
import json
import random
import resource
import signal
import time
from concurrent.futures import ThreadPoolExecutor

from clusters import ClusterCase
from lithogen import Client, NotFound, Unauthenticated
from lithogen.v1 import world_service_pb2
from PIL import Image
from programs import ROOT, lithogen
from servers import ENDLESS, QUICK, SMALL_WORLD, eventually

RED, BLUE = "red-0123456789abcdef", "blue-0123456789abcdef"
TOP = "v5/ground/0/0/0/0.glb"
PATHS = ["tileset.json", "v5/cave/0/0/0/0.glb", "v5/ground/3/2/0/2.json", "v5/cave/1/0/0/0.glb"]
PATHS += [f"v5/ground/6/{x}/0/20.glb" for x in range(20, 32)]


def made(server):
    return server.metric("lithogen_tile_seconds_count")


class WorldsTest(ClusterCase):
    def world(self, server, key="", **values):
        client = self.enterContext(Client(server.address, api_key=key))
        result = client.world(outputs=["landmarks.json"], **SMALL_WORLD, **values)
        return client, result.report.world_id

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

    def test_a_tile_has_a_time_limit(self):
        server = self.serve("--tile-seconds=0.001", "--threads=1")
        request = world_service_pb2.ReadTileRequest(world_id=self.world(server)[1], path=PATHS[3])
        self.refusal("DEADLINE_EXCEEDED", "TILE_TIME_LIMIT",
                     lambda: list(self.caller(server).ReadTile(request)))

    def test_tiles_reserve_their_memory(self):
        server = self.serve("--memory-mib=350", "--workers=4")
        client, world = self.world(server)
        seen = set()
        with ThreadPoolExecutor(6) as pool:
            tiles = [pool.submit(client.tile, world, path) for path in PATHS]
            while not all(tile.done() for tile in tiles):
                seen.add(server.metric("lithogen_memory_reserved_bytes") / 2**20)
        self.assertTrue(all(tile.result() for tile in tiles))
        self.assertTrue(150 < max(seen) <= 350, seen)

    def test_a_tile_under_which_two_workers_die_fails(self):
        self.start_nats()
        front, first = self.front_end(), self.worker()
        request = world_service_pb2.ReadTileRequest(world_id=self.world(front)[1], path=PATHS[3])
        with ThreadPoolExecutor(1) as pool:
            refused = pool.submit(self.refusal, "INTERNAL", "TILE_KILLS_WORKERS",
                                  lambda: list(self.caller(front).ReadTile(request)))
            for turn in range(2):
                worker = self.worker() if turn else first
                while worker.metric("lithogen_memory_reserved_bytes") == 0:
                    time.sleep(0.01)
                time.sleep(0.1)
                worker.end(signal.SIGKILL)
            refused.result()
        eventually(lambda: front.has_logged("a tile has killed its workers"))

    def test_a_world_of_the_first_model_opens_without_its_old_tiles(self):
        server = self.serve()
        client, _ = self.world(server)
        [tenant] = server.folder.glob("worlds/*")
        stored = (ROOT / "tests/fixtures/worlds/model_1.binpb").read_bytes()
        world = hashlib.sha256(stored).hexdigest()[:len(next(tenant.iterdir()).name)]
        (tenant / world).write_bytes(stored)
        old = server.folder / "tiles" / tenant.name / world / "4-tileset.json"
        old.parent.mkdir(parents=True)
        old.write_text("old" + hashlib.sha256(b"old").hexdigest())
        self.assertIn(world, [each.world_id for each in client.worlds()])
        self.assertEqual(client.tile(world, TOP)[:4], b"glTF")
        self.assertTrue(json.loads(client.tile(world, "landmarks.json")))
        for path in ("tileset.json", "v5/ground/3/3/0/3.json"):
            self.assertTrue(json.loads(client.tile(world, path))["root"]["children"])

    def test_tiles_over_http_are_the_tenants_own(self):
        (self.folder / "keys").write_text(f"red {RED}\nblue {BLUE}\n")
        server = self.serve(f"--keys-file={self.folder}/keys", "--allow-anonymous")
        client, world = self.world(server, RED, on_earth=True, latitude=50, longitude=10)

        def get(path, key=RED, **headers):
            keyed = {"authorization": f"Bearer {key}"} if key else {}
            return server.http(f"/v1/worlds/{world}/{path}", {**keyed, **headers})

        reply = get(TOP + "?v=1")
        self.assertTrue(reply.body == client.tile(world, TOP))
        self.assertRegex(reply.headers["cache-control"], "^private.*immutable")
        held = {"if-none-match": reply.headers["etag"]}
        self.assertEqual(get(TOP, **held).status, 304)
        for key, status in [(BLUE, 404), ("", 404), ("x", 401)]:
            self.assertEqual(get("tileset.json", key).status, status)
        for path in ["v5/ground/0/1/0/0.glb", "terrain/3/0/0.png", "../../red", ""]:
            self.assertEqual(get(path).status, 404)
        pattern = f"/v1/worlds/{world}" + "/v5/terrain/{z}/{x}/{y}.png"
        self.assertEqual(json.loads(get("terrain.json").body)["tiles"],
                         [f"http://{server.http_address}{pattern}"])
        proxied = {"x-forwarded-proto": "https", "x-forwarded-host": 'maps"1.test, inner',
                   "x-forwarded-prefix": "/rock/"}
        self.assertEqual(json.loads(get("terrain.json", **proxied).body)["tiles"],
                         [f'https://maps"1.test/rock{pattern}'])
        self.assertEqual(get("terrain/0/0/0.png").body, get("v5/terrain/0/0/0.png").body)
        for path in ("tileset.json", "terrain/0/0/0.png", "color/0/0/0.jpg"):
            self.assertEqual(get(path).headers["cache-control"], "private, no-cache")
        colors = Image.open(io.BytesIO(get("v5/color/10/540/347.png").body))
        self.assertEqual(set(colors.getchannel("A").getdata()), {0, 255})
        transform = json.loads(get("tileset.json").body)["root"]["transform"]
        # Over the equator's plane, at 50° N, where the geoid is 48 m over the ellipsoid.
        self.assertAlmostEqual(transform[14], 4862789 + 37, delta=2)
        self.world(server, on_earth=True, latitude=50, longitude=10)
        self.assertRegex(get("tileset.json", "").headers["cache-control"], "^public")

    def test_a_key_for_a_page_reads_tiles_and_nothing_else(self):
        (self.folder / "keys").write_text(f"red {RED}\nred {BLUE} tiles_only\n")
        server = self.serve(f"--keys-file={self.folder}/keys")
        owner, world = self.world(server, RED)
        keyed = {"authorization": f"Bearer {BLUE}"}
        self.assertTrue(server.http(f"/v1/worlds/{world}/tileset.json", keyed).body
                        == owner.tile(world))
        in_path = server.http(f"/v1/keys/{BLUE}/worlds/{world}/{TOP}")
        self.assertTrue(in_path.body == owner.tile(world, TOP))
        self.assertRegex(in_path.headers["cache-control"], "^public.*immutable")
        for key, status in [(RED, 403), ("x", 401)]:
            self.assertEqual(server.http(f"/v1/keys/{key}/worlds/{world}/{TOP}").status, status)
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
        tiles += [client.tile(world, f"v5/ground/4/{x}/0/4.glb") for x in range(16)]
        client.cancel(endless)
        eventually(lambda: len(list(server.folder.glob("tiles/*/*/*"))) < len(tiles))
        viewers = [http.client.HTTPConnection(server.http_address) for _ in range(200)]
        for x, viewer in enumerate(viewers):
            viewer.request("GET", f"/v1/worlds/{world}/v5/ground/8/{x + 20}/0/60.glb")
        client.columns(**QUICK, outputs=["mesh.glb"])
        for viewer in viewers:
            viewer.close()
        time.sleep(3)
        before = made(server)
        self.assertTrue(client.tile(world, PATHS[4]) == tiles[0])
        time.sleep(2)
        self.assertLessEqual(made(server), min(before + 1, 150))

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
            paths = [f"v5/ground/5/{x}/0/9.glb" for x in range(8, 20)]
            tiles = pool.map(lambda path: client.tile(world, path), paths)
            workers[0].end(signal.SIGKILL)
            self.assertTrue(list(tiles) == [alone.tile(world, path) for path in paths])

    def test_an_export_is_a_whole_tileset_and_resumes(self):
        words = ["generate", "world", "-o", self.folder, "--outputs=geology.png", "--tiles=3",
                 "--tiles-within=0,1500,20", *(f"--set={k}={v}" for k, v in SMALL_WORLD.items())]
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
