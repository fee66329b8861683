"""The add-on's zip, installed into a new Blender profile. The checks are in in_blender/."""

import os
import subprocess
import sys
from pathlib import Path

import lithogen
from programs import ROOT, run
from servers import ServerTest

INSTALL = """
import bpy, sys
bpy.ops.preferences.addon_install(filepath=sys.argv[-1])
bpy.ops.preferences.addon_enable(module="lithogen_blender")
bpy.context.preferences.view.show_splash = False
bpy.ops.wm.save_userpref()
"""


class AddonTest(ServerTest):
    def setUp(self):
        super().setUp()
        self.variables = {**os.environ, "PATH": "/usr/bin:/bin", "PYTHONPATH": ""}
        for name in ("HOME", "XDG_CONFIG_HOME", "TMPDIR"):
            self.variables[name] = str(self.folder)
        archive = run(sys.executable, ROOT / "client/blender/pack.py", self.folder).strip()
        self.assertEqual(Path(archive).name, f"lithogen-blender-{lithogen.__version__}.zip")
        self.blender("blender", "--background", "--python-expr", INSTALL, "--", archive)

    def blender(self, *command):
        at = command.index("blender") + 1
        return run(*command[:at], "--python-exit-code", "1", *command[at:],
                   stderr=subprocess.STDOUT, env=self.variables, cwd=self.folder)

    def check(self, script, *command):
        output = self.blender(*command, "--python", Path(__file__).with_name("in_blender") / script)
        self.assertIn("ALL PASSED", output)
        self.assertNotIn("Traceback", output)  # Blender only prints an error in a panel.
        self.assertEqual(list(self.folder.glob("lithogen-????????")), [])

    def test_from_a_script(self):
        (self.folder / "keys").write_text("artist blender-0123456789abcdef\n")
        self.variables["TEST_SERVER"] = self.serve(f"--keys-file={self.folder}/keys").address
        self.check("scripted.py", "blender", "--background")

    def test_in_a_window(self):
        self.check("windowed.py", "xvfb-run", "--auto-servernum", "blender",
                   "--enable-event-simulate", "--window-geometry", "0", "0", "640", "480")
