"""What tiles and worlds may cost a server, and how they end."""

import collections
import http.client
import signal
import time
from concurrent.futures import ThreadPoolExecutor

from clusters import ClusterCase
from lithogen import Client, LithogenError
from servers import SMALL_WORLD, columns, eventually

RED, PAGE, BLUE = (f"{name}-0123456789abcdef" for name in ("red", "page", "blue"))
SLOW = "v5/cave/1/0/0/0.glb"


def ground(n):
    return f"v5/ground/8/{n % 100 + 20}/0/{n // 100 + 20}.glb"


class TileLimitsTest(ClusterCase):
    def keys(self, red="", page=""):
        (self.folder / "keys").write_text(
            f"red {RED} {red}\nred {PAGE} tiles_only {page}\nblue {BLUE}\n")
        return f"--keys-file={self.folder}/keys"

    def world(self, server, key="", seed=1):
        with Client(server.address, api_key=key) as client:
            result = client.world(outputs=["landmarks.json"], seed=seed, **SMALL_WORLD)
            return result.report.world_id

    def ask(self, server, path):
        connection = http.client.HTTPConnection(server.http_address, timeout=60)
        self.addCleanup(connection.close)
        connection.request("GET", path)
        return connection

    def front_end_with_a_world(self, *flags, key=""):
        """The cluster is left without a worker."""
        self.start_nats()
        front, worker = self.front_end(*flags), self.worker()
        world = self.world(front, key)
        path = f"/v1/keys/{PAGE}/worlds/{world}/" if key else f"/v1/worlds/{world}/"
        self.assertEqual(front.http(path + "tileset.json").status, 200)
        worker.end(signal.SIGTERM)
        return front, world, path

    def test_a_public_key_locks_nobody_out(self):
        front, world, path = self.front_end_with_a_world(self.keys(), key=RED)
        viewers = [self.ask(front, path + ground(n)) for n in range(1100)]
        eventually(lambda: front.metric("lithogen_streams_open") == 256)
        self.assertEqual(front.metric("lithogen_tiles_waiting"), 256)
        refused = viewers[-1].getresponse()
        self.assertEqual((refused.status, refused.headers["retry-after"]), (429, "2"))
        self.assertEqual(front.http(path + "tileset.json").status, 200)
        self.assertEqual(front.http("/v1/jobs/1/artifacts/a", {"authorization": f"Bearer {BLUE}"})
                         .status, 404)
        self.assertTrue(self.caller(front, RED).submit(columns()))
        eventually(lambda: front.has_logged("no worker of their model version"))
        self.assertEqual(front.metric("lithogen_tile_workers"), 0)

    def test_a_public_key_has_a_rate_of_new_tiles(self):
        server = self.serve(self.keys(page="tile_rate=2"))
        path = f"/worlds/{self.world(server, RED)}/"
        statuses = [server.http(f"/v1/keys/{PAGE}{path}{ground(n)}").status for n in (0, 1, 2, 0)]
        self.assertEqual(statuses, [200, 200, 429, 200])
        self.assertEqual(
            server.http(f"/v1{path}{ground(2)}", {"authorization": f"Bearer {RED}"}).status, 200)

    def test_a_front_end_serves_cached_tiles_without_reading_the_world(self):
        front, _, path = self.front_end_with_a_world()
        [file] = front.folder.glob("worlds/*/*")
        file.write_text("damaged")
        front.end(signal.SIGTERM)
        self.assertEqual(front.start().http(path + "tileset.json").status, 200)

    def test_a_damaged_world_is_logged_and_repaired_by_its_request(self):
        server = self.serve()
        world = self.world(server)
        [file] = server.folder.glob("worlds/*/*")
        file.write_bytes(file.read_bytes()[::-1])
        reply = server.http(f"/v1/worlds/{world}/tileset.json")
        self.assertEqual((reply.status, reply.headers["cache-control"]), (500, "no-store"))
        self.assertIn(b"send its request again", reply.body)
        eventually(lambda: server.has_logged("a stored world is damaged"))
        self.assertEqual(self.world(server), world)
        self.assertEqual(server.http(f"/v1/worlds/{world}/tileset.json").status, 200)

    def test_tiles_in_flight_end_with_their_world(self):
        server = self.serve("--threads=1")
        world = self.world(server)
        viewers = [self.ask(server, f"/v1/worlds/{world}/{path}")
                   for path in [SLOW, *map(ground, range(100))]]
        eventually(lambda: server.metric("lithogen_tile_seconds_count") > 0)
        with Client(server.address) as client:
            client.delete_world(world)
        statuses = collections.Counter(viewer.getresponse().status for viewer in viewers)
        self.assertEqual(set(statuses) - {200}, {404})
        eventually(lambda: server.metric("lithogen_memory_reserved_bytes") == 0)
        time.sleep(0.5)
        self.assertEqual(list(server.folder.glob("tiles/*/*/*")), [])

    def test_waiting_tiles_are_served_during_the_drain(self):
        server = self.serve("--threads=1", "--drain-seconds=60")
        world = self.world(server)
        viewers = [self.ask(server, f"/v1/worlds/{world}/{path}")
                   for path in [SLOW, *map(ground, range(20))]]
        eventually(lambda: server.metric("lithogen_tiles_waiting") > 10)
        with ThreadPoolExecutor(21) as pool:
            replies = pool.map(lambda v: (r := v.getresponse()).read() and r.status, viewers)
            self.assertEqual(server.end(signal.SIGTERM), 0)
            self.assertEqual(set(replies), {200})

    def test_a_tile_that_outlasts_the_drain_is_redirected(self):
        front, _, path = self.front_end_with_a_world("--drain-seconds=0.5")
        viewer = self.ask(front, path + SLOW)
        eventually(lambda: front.metric("lithogen_tiles_waiting") == 1)
        front.end(signal.SIGTERM)
        reply = viewer.getresponse()
        self.assertEqual((reply.status, reply.headers["location"], reply.headers["connection"]),
                         (307, "./0.glb", "close"))

    def test_a_tenant_leaves_room_for_the_worlds_of_others(self):
        probe = self.serve(folder="probe")
        self.world(probe)
        [file] = probe.folder.glob("worlds/*/*")
        server = self.serve(self.keys(), f"--store-mib={max(file.stat().st_size * 9.2 / 2**20, 1)}")
        with self.assertRaises(LithogenError) as caught:
            for seed in range(1, 20):
                self.world(server, RED, seed)
        self.assertEqual(caught.exception.reason, "TOO_MANY_WORLDS")
        self.assertEqual(len(list(server.folder.glob("worlds/red/*"))), 4)
        self.world(server, BLUE)

    def test_only_unused_worlds_expire(self):
        server = self.serve("--world-retention-hours=0.001")
        used = self.world(server, seed=1)
        with ThreadPoolExecutor(1) as pool:
            unused = pool.submit(self.world, server, seed=2)
            while not server.has_logged("world expired"):
                self.assertEqual(server.http(f"/v1/worlds/{used}/tileset.json").status, 200)
                time.sleep(0.1)
        self.assertEqual([file.name for file in server.folder.glob("worlds/*/*")], [used])
        self.assertTrue(server.has_logged(unused.result()))
