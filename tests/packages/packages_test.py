"""The .deb, its CMake package, the bundle and the wheels, each used outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array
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
        notices = server.http("/licenses.txt").body.decode()
        for words in ["three.js authors", "===== 3d-tiles-renderer", "Google Inc.", "Paul Miller"]:
            self.assertIn(words, notices)
        for library in ["libcli11-dev", "nlohmann-json3-dev", "libboost*-dev", "libxxhash-dev"]:
            [notice] = usr.glob("share/doc/lithogen/libraries/" + library)
            self.assertIn("Copyright", notice.read_text())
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

    def test_the_bundle_uses_its_own_libraries_and_data_wherever_it_lies(self):
        run(ROOT / "scripts/bundle", BIN.parent, self.folder / "made")
        tree = (self.folder / "made").rename(self.folder / "moved here")
        glibc = {Path(line).name for line in run("dpkg-query", "--listfiles", "libc6").split()}
        loaded = re.findall(r"(\S+) => (.*)", run("ldd", *tree.glob("bin/*")))
        self.assertGreater(len(loaded), 50)
        self.assertEqual([n for n, at in loaded if n not in glibc and str(tree) not in at], [])
        server = Server(self.folder / "data", program=tree / "bin/lithogen-server").start()
        self.addCleanup(server.end, 15)
        self.assertIn(b"<canvas", server.http("/").body)

        gdal.Translate(str(self.folder / "degrees.tif"), gdal_array.OpenArray(np.eye(32)),
                       outputSRS="EPSG:4326", outputBounds=[-111, 40.03, -110.97, 40])
        (self.folder / "link").symlink_to(tree / "bin/lithogen")
        inspect = [self.folder / "link", "inspect", self.folder / "degrees.tif"]
        self.assertIn("EPSG:32612", run(*inspect, env={"PROJ_DATA": "/nowhere"}))
        (tree / "share/lithogen/proj/proj.db").unlink()
        self.assertNotIn(b"EPSG:32612", subprocess.run(inspect, capture_output=True).stdout)

    def test_the_platform_wheel_installs_programs_that_the_client_starts(self):
        # The programs without their libraries, which take a minute to compress.
        for component in ("cli", "server"):
            run("cmake", "--install", BIN.parent, "--component", component, "--strip",
                "--prefix", self.folder / "bundle")
        run(ROOT / "scripts/wheels", self.folder / "bundle", self.folder)
        [pure] = self.folder.glob("*-any.whl")
        self.assertLess(pure.stat().st_size, 1e6)
        [wheel] = self.folder.glob("*-manylinux_*.whl")
        run(sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-cache-dir",
            "--target=site", wheel, cwd=self.folder)
        script = ("import lithogen\nwith lithogen.Client.local() as client:\n"
                  f"  client.columns(**{SMALL}, outputs=['mesh.glb']).save('out')\n"
                  "print(lithogen.__version__)")
        version = run(sys.executable, "-c", script, cwd=self.folder, env={"PYTHONPATH": "site"})
        self.assertEqual((self.folder / "out/mesh.glb").read_bytes()[:4], b"glTF")
        [metadata] = self.folder.glob("site/*.dist-info/METADATA")
        self.assertRegex(metadata.read_text(), "\nLicense: .*GPL")
        self.assertEqual(version, run(BIN / "lithogen", "--version"))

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
