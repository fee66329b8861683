"""What one tenant does must not hurt another."""

import hashlib
import socket
import time

from lithogen.v1 import input_pb2
from servers import ENDLESS, RUNNING, SUCCEEDED, ServerTest, columns, eventually

RED, BLUE = "red-0123456789abcdef", "blue-0123456789abcdef"


def upload(client, side):
    terrain = {"columns": side, "rows": side, "cell_size": 1, "heights": [0.5] * side**2}
    data = input_pb2.Input(terrain=terrain).SerializeToString()
    sha256 = hashlib.sha256(data).hexdigest()
    for offset in range(0, len(data), 1 << 20):
        client.UploadInput(input_pb2.UploadInputRequest(
            sha256=sha256, size=len(data), offset=offset, data=data[offset:offset + (1 << 20)]))
    return sha256


def weathered(sha256, *arguments, **job):
    request = columns(*arguments, **job)
    request.weathering_map = sha256
    return request


def bytes_read(server):
    with open(f"/proc/{server.process.pid}/io") as counters:
        return int(counters.readline().split()[1])


class TenantsTest(ServerTest):
    def serve_two(self, *flags):
        (self.folder / "keys").write_text(f"red {RED}\nblue {BLUE}\n")
        server = self.serve(f"--keys-file={self.folder}/keys", "--workers=1", *flags)
        return server, self.caller(server, RED), self.caller(server, BLUE)

    def test_an_upload_is_read_once_for_many_jobs(self):
        server, red, _ = self.serve_two()
        red.reach(red.submit(columns(ENDLESS)), RUNNING)
        sha256, before = upload(red, 1024), bytes_read(server)
        for seed in range(8):
            red.submit(weathered(sha256, seed=seed))
        self.assertLess(bytes_read(server) - before, 2 * 4 * 1024**2)

    def test_one_tenant_cannot_fill_the_queue_for_another(self):
        _, red, blue = self.serve_two("--queue-length=4")
        red.reach(red.submit(columns(ENDLESS)), RUNNING)
        for client, count in [(red, 4), (blue, 2)]:
            for seed in range(count):
                client.submit(columns(seed=seed))
            self.refusal("RESOURCE_EXHAUSTED", "QUEUE_FULL", lambda: client.submit(columns(seed=9)))

    def test_uploads_are_listed_and_deleted_by_their_owner(self):
        _, red, blue = self.serve_two()
        sha256, listing = upload(red, 4), input_pb2.ListInputsRequest()
        deletion = input_pb2.DeleteInputRequest(sha256=sha256)
        self.assertEqual([each.sha256 for each in red.ListInputs(listing).inputs], [sha256])
        self.assertEqual(list(blue.ListInputs(listing).inputs), [])
        for name in [sha256, f"../red/{sha256}"]:
            theirs = input_pb2.DeleteInputRequest(sha256=name)
            self.refusal("NOT_FOUND", "INPUT_NOT_FOUND", lambda: blue.DeleteInput(theirs))
        job_id = red.submit(weathered(sha256, ENDLESS))
        self.refusal("FAILED_PRECONDITION", "INPUT_IN_USE", lambda: red.DeleteInput(deletion))
        red.CancelJob(job_id=job_id)
        red.DeleteInput(deletion)
        self.refusal("NOT_FOUND", None, lambda: red.submit(weathered(sha256)))

    def test_probes_answer_when_watchers_hold_every_connection(self):
        server, red, _ = self.serve_two("--max-connections=8")
        frame = b"\0\0\0\0\x1a\x0a\x18" + red.submit(columns(ENDLESS)).encode()
        call = (f"POST /lithogen.v1.JobService/WatchJob HTTP/1.1\r\nHost: localhost\r\n"
                f"Authorization: Bearer {RED}\r\nContent-Type: application/grpc-web\r\n"
                f"Content-Length: {len(frame)}\r\n\r\n").encode() + frame
        answers, address = [], server.http_address.split(":")
        for _ in range(10):
            watcher = self.enterContext(socket.create_connection(address, 30))
            watcher.sendall(call)
            answers.append(watcher.recv(12)[-3:])
        self.assertEqual(answers, [b"200"] * 8 + [b"503"] * 2)
        for path in ["/healthz", "/readyz", "/metrics"]:
            self.assertEqual(server.http(path).status, 200)

    def test_retries_spend_no_rate_and_outlive_a_lost_file(self):
        server, red, _ = self.serve_two("--tenant-rate=2")
        request = columns(request_id="again")
        [job_id] = {red.submit(request) for _ in range(5)}
        [path] = [server.folder / "artifacts" / each.sha256
                  for each in red.reach(job_id, SUCCEEDED).artifacts if each.name == "mesh.glb"]
        right = path.read_bytes()
        path.write_bytes(bytes(len(right)))
        self.refusal("DATA_LOSS", "ARTIFACT_LOST", lambda: red.read(job_id, "mesh.glb"))
        again = red.reach(red.submit(request), SUCCEEDED)
        self.assertTrue(red.read(again.job_id, "mesh.glb") == right)

    def test_a_key_may_be_stored_as_its_hash_and_revoked_by_a_rename(self):
        server, red, blue = self.serve_two()
        (self.folder / "new").write_text(f"red sha256:{hashlib.sha256(RED.encode()).hexdigest()}\n")
        time.sleep(0.01)
        (self.folder / "new").replace(self.folder / "keys")
        eventually(lambda: any("reloaded" in line for line in server.log))
        self.assertEqual(list(red.ListJobs().jobs), [])
        self.refusal("UNAUTHENTICATED", "KEY_UNKNOWN", blue.ListJobs)
