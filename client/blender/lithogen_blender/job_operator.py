"""Runs a job in an operator: modally from a window, and blocking from a script."""

from typing import Any

import bpy

from . import preferences, surface
from .job import Job
from .program import UserError

_POLL_SECONDS = 0.1


class Status:
    """What the panel shows."""

    job: Job | None = None
    messages: list[str] = []
    failed = False

    @classmethod
    def show(cls, *messages: str, failed: bool = False) -> None:
        cls.messages, cls.failed = list(messages), failed
        cls.redraw()

    @staticmethod
    def redraw() -> None:
        for window in bpy.context.window_manager.windows:
            for area in window.screen.areas:
                for region in area.regions if area.type == "VIEW_3D" else ():
                    if region.type == "UI":
                        region.tag_redraw()


def cancel() -> None:
    if Status.job:
        Status.job.close()
        Status.job = None


class JobOperator:
    """An operator that runs a job. Undo invalidates object references, so it keeps their names."""

    job: Job
    report: Any
    _shown = ("", 0.0)

    @classmethod
    def poll(cls, context: Any) -> bool:
        return Status.job is None

    def begin(self, context: Any) -> None:
        """Starts `self.job`."""
        raise NotImplementedError

    def finish(self, context: Any) -> str:
        """Uses the job's files, and returns a status message."""
        raise NotImplementedError

    def is_blocked(self, context: Any) -> bool:
        return False

    def start(self, context: Any, arguments: list[str], mesh: Any, *then: list[str]) -> None:
        """Runs `lithogen`, on `mesh` if there is one, and `then` other commands."""
        job, chosen = self.job, preferences.current()
        command = [chosen.find_program(), *arguments, *chosen.flags()]
        environment = chosen.environment()
        triangles, path = mesh and surface.Triangles.of(mesh), job.folder / "selection.ply"
        if triangles:
            unit = context.scene.unit_settings.scale_length
            command += [f"--surface={path}", "--up=z", f"--scale={unit:.7g}"]

        def work() -> None:
            if triangles:
                triangles.write_ply(path)
            job.run(command, environment)
            for each in then:
                job.stage = "importing"
                job.run(each)

        job.start(work)

    def execute(self, context: Any) -> set[str]:
        if not self._try_begin(context):
            return {"CANCELLED"}
        self.job.wait()
        return self._end(context)

    def invoke(self, context: Any, event: Any) -> set[str]:
        return self.in_background(context)

    def in_background(self, context: Any) -> set[str]:
        if not self._try_begin(context):
            return {"CANCELLED"}
        Status.job = self.job
        Status.show()
        self._timer = context.window_manager.event_timer_add(_POLL_SECONDS, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[str]:
        if event.type == "ESC" and event.value == "PRESS":
            self.job.cancel()
            return {"RUNNING_MODAL"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        if self._shown != (now := (self.job.stage, self.job.fraction)):
            self._shown = now
            Status.redraw()
        if not self.job.wait(0):
            return {"PASS_THROUGH"}
        if not (self.job.error or self.job.cancelled) and self.is_blocked(context):
            self.job.stage = "waiting for Object Mode"
            return {"PASS_THROUGH"}
        context.window_manager.event_timer_remove(self._timer)
        return self._end(context)

    def cancel(self, context: Any) -> None:
        """Blender calls this when it closes the file or the window."""
        if hasattr(self, "_timer"):
            context.window_manager.event_timer_remove(self._timer)
            cancel()

    def _fail(self, error: UserError) -> set[str]:
        Status.show(str(error), failed=True)
        self.report({"ERROR"}, str(error))
        return {"CANCELLED"}

    def _try_begin(self, context: Any) -> bool:
        self.job = Job()
        try:
            self.begin(context)
            return True
        except UserError as error:
            self.job.close()
            self._fail(error)
            return False

    def _end(self, context: Any) -> set[str]:
        try:
            if self.job.cancelled:
                Status.show("Cancelled")
                return {"CANCELLED"}
            if self.job.error:
                raise UserError(self.job.error)
            Status.show(self.finish(context), *self.job.warnings)
            return {"FINISHED"}
        except UserError as error:
            return self._fail(error)
        finally:
            Status.job = None
            self.job.close()
