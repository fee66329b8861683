"""The files in deploy/, each under its own tool, and against the real server's names."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import yaml
from lithogen import Client
from programs import BIN, ROOT, run
from servers import SUCCEEDED, ServerTest, columns, eventually

DEPLOY = ROOT / "deploy"


def words_in(pattern, *places):
    files = [file for place in places for file in [place, *place.rglob("*")] if file.is_file()]
    texts = [file.read_text() for file in files if file.suffix != ".jpg"]
    return {word for text in texts for word in re.findall(pattern, text)}


class DeployTest(ServerTest):
    def test_compose_files(self):
        copy = shutil.copytree(DEPLOY, self.folder / "deploy")
        (copy / "compose/keys").touch()
        for name, services in [("single", 1), ("cluster", 5)]:
            text = run("/usr/bin/docker-compose", "-f", copy / f"compose/{name}.yaml", "config")
            found = yaml.safe_load(text)["services"]
            self.assertEqual(len(found), services)
            # Compose 1 gives a mount as text, and Compose 2 as a table.
            mounts = [
                each if isinstance(each, str)
                else f"{each['source']}:{each['target']}:{'ro' if each.get('read_only') else 'rw'}"
                for service in found.values() for each in service.get("volumes", [])
            ]
            for mount in mounts:
                self.assertTrue(mount[0] != "/" or Path(mount.split(":")[0]).exists(), mount)
            self.assertIn(f"{copy}/compose:/config:ro", mounts)
        limit = found["worker"]["deploy"]["resources"]["limits"]["memory"]
        mebibytes = 1024 * int(limit[:-1]) if limit.endswith("G") else int(limit) >> 20
        asked = int(found["front-end"]["environment"]["LITHOGEN_JOB_MEMORY_MIB"])
        self.assertLessEqual(asked, 0.8 * mebibytes)

    def test_kubernetes_manifests(self):
        objects = list(yaml.safe_load_all(run("kubectl", "kustomize", DEPLOY / "kubernetes")))
        deployments = {o["metadata"]["name"]: o for o in objects if o["kind"] == "Deployment"}
        [scaler] = [o for o in objects if o["kind"] == "ScaledObject"]
        self.assertIn(scaler["spec"]["scaleTargetRef"]["name"], deployments)
        for deployment in deployments.values():
            pod = deployment["spec"]["template"]["spec"]
            variables = {v["name"]: v.get("value") for v in pod["containers"][0]["env"]}
            drain = int(variables.get("LITHOGEN_DRAIN_SECONDS", 20))
            self.assertGreater(pod["terminationGracePeriodSeconds"], drain + 5)
        run(
            "/usr/sbin/nats-server",
            "-t",
            "-c",
            DEPLOY / "kubernetes/nats.conf",
            env={**os.environ, "POD_NAME": "nats-0", "NATS_PASSWORD": "p0123"},
        )

    def test_the_default_caps_fit_the_volume(self):
        text = run(BIN / "lithogen-server", "--help")
        store, tiles = (int(re.search(rf"--{name}-mib FLOAT\D+(\d+)", text)[1])
                        for name in ("store", "tile-cache"))
        claim = yaml.safe_load((DEPLOY / "kubernetes/volume.yaml").read_text())
        size = claim["spec"]["resources"]["requests"]["storage"]
        self.assertGreaterEqual(1024 * int(size.removesuffix("Gi")), 3 * store + tiles)

    def test_the_files_for_an_object_store(self):
        text = run("kubectl", "kustomize", DEPLOY / "kubernetes-object-store")
        self.assertNotIn("ReadWriteMany", text)
        pods = [each["spec"]["template"]["spec"] for each in yaml.safe_load_all(text)
                if each["kind"] == "Deployment"]
        self.assertEqual([[v["name"] for v in pod.get("volumes", [])] for pod in pods],
                         [["keys"], []])
        for pod in pods:
            [container] = pod["containers"]
            self.assertEqual(len(container.get("volumeMounts", [])), len(pod.get("volumes", [])))
            self.assertEqual(container["envFrom"], [{"secretRef": {"name": "object-store"}}])
        compose = shutil.copytree(DEPLOY, self.folder / "deploy") / "compose"
        (compose / "object-store.env").write_text("LITHOGEN_OBJECT_STORE=s3://rock\n")
        text = run("/usr/bin/docker-compose", "-f", compose / "cluster.yaml",
                   "-f", compose / "object-store.yaml", "config")
        self.assertEqual(text.count("LITHOGEN_OBJECT_STORE: s3://rock"), 2)

    def test_systemd_unit(self):
        unit = self.folder / "lithogen.service"
        text = (DEPLOY / "systemd/lithogen.service").read_text()
        unit.write_text(text.replace("/usr/bin/", f"{BIN}/"))
        complaints = run("systemd-analyze", "verify", unit, stderr=subprocess.STDOUT)
        self.assertNotIn("lithogen", complaints)

    def test_alerts_and_dashboard(self):
        run("promtool", "check", "config", DEPLOY / "monitoring/prometheus.yaml")
        run("promtool", "test", "rules", Path(__file__).with_name("alerts_cases.yaml"))
        panels = json.loads((DEPLOY / "monitoring/dashboard.json").read_text())["panels"]
        queries = [
            t["expr"].replace("$__rate_interval", "1m") for p in panels for t in p["targets"]
        ]
        rules = [{"record": f"query{i}", "expr": query} for i, query in enumerate(queries)]
        file = self.folder / "rules.yaml"
        file.write_text(json.dumps({"groups": [{"name": "dashboard", "rules": rules}]}))
        self.assertIn(f"{len(rules)} rules found", run("promtool", "check", "rules", file))

    def test_every_metric_that_is_named_exists(self):
        server = self.serve()
        client = self.caller(server)
        client.read(client.reach(client.submit(columns()), SUCCEEDED).job_id, "mesh.glb")
        self.refusal("INVALID_ARGUMENT", None, lambda: client.submit(columns({"width": -1})))
        with Client(server.address) as viewer:
            viewer.tile(viewer.world(resolution=65, outputs=["geology.png"]).report.world_id)
        eventually(lambda: server.metric("lithogen_store_bytes") > 0)
        eventually(lambda: server.metric("lithogen_tile_cache_bytes") > 0)
        real = set(re.findall(r"^(?:# TYPE )?(\w+)", server.http("/metrics").body.decode(), re.M))
        named = words_in(r"\b(?:lithogen|process)_[a-z_]+", DEPLOY, ROOT / "docs/operations.md")
        self.assertGreater(len(named), 20)
        self.assertEqual(named - real, set())

    def test_every_flag_that_is_named_exists(self):
        text = run(BIN / "lithogen-server", "--help")
        named = words_in(r"LITHOGEN_[A-Z_]+", DEPLOY, ROOT / "Dockerfile")
        self.assertGreater(len(named), 8)
        self.assertEqual(named - set(re.findall(r"LITHOGEN_[A-Z_]+", text)), set())
        flags = set(re.findall(r"--[a-z-]+", text)) - {"--help", "--version"}
        self.assertEqual(words_in(r"`(--[a-z-]+)", ROOT / "docs/server.md"), flags)
        self.assertLessEqual(words_in(r"--[a-z]+-[a-z-]+", DEPLOY / "monitoring"), flags)
