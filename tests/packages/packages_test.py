"""The .deb, its CMake package and the wheel, each used outside the checkout."""

import os
import shutil
import sys
import unittest
from pathlib import Path

from programs import BIN, ROOT, SANITIZED, SMALL, SMALL_FLAGS, run
from servers import Server, ServerTest


@unittest.skipIf(SANITIZED, "a sanitized library does not link into a plain program")
class PackagesTest(ServerTest):
    def test_the_deb_and_its_cmake_package(self):
        run("cpack", "--config", BIN.parent / "CPackConfig.cmake", "-B", self.folder,
            "-D", "CPACK_DEBIAN_COMPRESSION_TYPE=none")
        [deb] = self.folder.glob("*.deb")
        self.assertIn("libopenvdb", run("dpkg-deb", "--field", deb, "Depends"))
        run("dpkg-deb", "--extract", deb, self.folder)
        usr = self.folder / "usr"
        server = Server(self.folder / "data", program=usr / "bin/lithogen-server").start()
        self.addCleanup(server.end, 15)
        self.assertIn(b"<canvas", server.http("/").body)
        (self.folder / "slope.r8").write_bytes(bytes(range(64)))
        run(usr / "bin/lithogen", "generate", "columns", *SMALL_FLAGS, "--terrain=slope.r8",
            "--outputs=mesh.glb", "-o", "rock", cwd=self.folder)
        self.assertEqual((self.folder / "rock/mesh.glb").read_bytes()[:4], b"glTF")

        build = self.folder / "consumer"
        run("cmake", "-G", "Ninja", "-S", Path(__file__).with_name("consumer"), "-B", build,
            f"-DCMAKE_PREFIX_PATH={usr}")
        run("cmake", "--build", build)
        size = int(run(build / "consumer", server.address, cwd=build).split()[0])
        self.assertEqual((build / "out/mesh.glb").stat().st_size, size)
        self.assertNotIn(str(BIN.parent), (build / "build.ninja").read_text())

    def test_the_wheel_and_a_git_url(self):
        def pip(command, *words):
            run(sys.executable, "-m", "pip", command, "--no-deps", "--no-index",
                "--no-build-isolation", "--no-cache-dir", *words, cwd=self.folder)

        repository = self.folder / "repository"
        shutil.copytree(ROOT / "client/python", repository / "client/python")
        for words in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
            run("git", "-c", "user.name=test", "-c", "user.email=test", *words, cwd=repository)
        pip("wheel", f"git+file://{repository}#subdirectory=client/python")
        [wheel] = self.folder.glob("*.whl")
        pip("install", "--target=site", wheel)
        self.assertTrue((self.folder / "site/lithogen/py.typed").exists())
        script = (f"from lithogen import Client; Client('{self.serve().address}')"
                  f".columns(**{SMALL}, outputs=['mesh.glb']).save('out')")
        run(sys.executable, "-c", script, cwd=self.folder, env={**os.environ, "PYTHONPATH": "site"})
        self.assertEqual((self.folder / "out/mesh.glb").read_bytes()[:4], b"glTF")
