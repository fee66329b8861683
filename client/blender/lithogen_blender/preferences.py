"""Where the program is, and which server it calls."""

import os
from typing import Any

import bpy

from . import program


def _on_program_changed(self: Any, context: Any) -> None:
    # The file browser gives a path relative to the open .blend.
    if self.program.startswith("//"):
        self.program = os.path.abspath(bpy.path.abspath(self.program))
        return
    context.preferences.is_dirty = True  # Otherwise a choice made in the sidebar is not saved.
    bpy.ops.lithogen.read_catalog()


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __package__
    __annotations__ = {
        "program": bpy.props.StringProperty(
            name="Program",
            description="The program lithogen, or its folder. If empty, it is sought on the PATH",
            subtype="FILE_PATH",
            update=_on_program_changed,
        ),
        "server": bpy.props.StringProperty(
            name="Server", description="HOST:PORT. If empty, this computer does the work"
        ),
        "api_key": bpy.props.StringProperty(name="API Key", subtype="PASSWORD"),
        "tls": bpy.props.BoolProperty(name="TLS", description="The server uses TLS"),
    }

    def draw(self, context: Any) -> None:
        for name in ("program", "server", *(("api_key", "tls") if self.server else ())):
            self.layout.prop(self, name)

    def find_program(self) -> str:
        return program.find(self.program)

    def flags(self) -> list[str]:
        is_remote = self.server or os.environ.get("LITHOGEN_SERVER")
        if is_remote and not getattr(bpy.app, "online_access", True):  # From Blender 4.2.
            raise program.UserError(
                "Allow Online Access under Preferences > System > Network, or clear the server"
            )
        return [f"--server={self.server}", *["--tls"] * self.tls] if self.server else []

    def environment(self) -> dict[str, str]:
        """Returns the environment. The key goes here, as other users can read a command line."""
        return {**os.environ, **({"LITHOGEN_API_KEY": self.api_key} if self.api_key else {})}


def current() -> Preferences:
    """Raises a UserError if Blender has loaded the add-on but not yet enabled it."""
    if __package__ not in bpy.context.preferences.addons:
        raise program.UserError("Enable the add-on Lithogen in the preferences")
    preferences: Preferences = bpy.context.preferences.addons[__package__].preferences
    return preferences
