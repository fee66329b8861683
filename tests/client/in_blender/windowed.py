"""Runs inside a Blender with a window. Each `yield` lets its event loop turn."""

import os
import traceback

import bpy
from lithogen_blender import panels, settings
from lithogen_blender.job_operator import Status


def view():
    areas = bpy.context.window_manager.windows[0].screen.areas
    return next(each for each in areas if each.type == "VIEW_3D")


def press(operator):
    with bpy.context.temp_override(window=bpy.context.window_manager.windows[0], area=view()):
        return operator("INVOKE_DEFAULT")


def until(holds):
    while not holds():
        yield


def steps():
    scene, window = bpy.context.scene, bpy.context.window_manager.windows[0]
    # A script cannot choose a tab, so the panels move to the first, all open.
    for panel in reversed(panels.CLASSES):
        bpy.utils.unregister_class(panel)
    for panel in panels.CLASSES:
        panel.bl_category, panel.bl_options = "Item", set()
        bpy.utils.register_class(panel)
    view().spaces.active.show_region_ui = True
    yield from until(lambda: settings.catalog)
    for name in reversed(settings.catalog):
        scene.lithogen.phenomenon = name
        Status.redraw()
        yield
    values = scene.lithogen_columns
    values.draft, values.texture_size, values.column_diameter = True, 64, 0.4
    assert press(bpy.ops.lithogen.grow_on_selection) == {"RUNNING_MODAL"}
    assert not bpy.ops.lithogen.generate.poll()
    yield from until(lambda: Status.job is None)
    rock = scene.lithogen.result
    assert rock.name == "Cube Columns" and rock.select_get(), Status.messages

    # The artist goes on working, and a result waits for an object that is being edited.
    mesh, values.seed = rock.data.as_pointer(), 2
    press(bpy.ops.lithogen.generate)
    press(bpy.ops.object.editmode_toggle)
    yield from until(lambda: Status.job.stage == "waiting for Object Mode")
    press(bpy.ops.object.editmode_toggle)
    yield from until(lambda: Status.job is None)
    assert rock.data.as_pointer() != mesh

    mesh = rock.data.as_pointer()
    values.draft, values.heat_cells, values.heat_steps = False, 96, 20000  # It would take minutes.
    for stop in (bpy.ops.lithogen.cancel, lambda: window.event_simulate("ESC", "PRESS")):
        press(bpy.ops.lithogen.generate)
        yield from until(lambda: Status.job.stage == "cooling")
        stop()
        yield from until(lambda: Status.job is None)
        assert Status.messages == ["Cancelled"] and rock.data.as_pointer() == mesh

    press(bpy.ops.lithogen.generate)
    job = Status.job
    yield from until(lambda: job.stage == "cooling")
    bpy.ops.wm.read_homefile()
    assert Status.job is None and job.wait(0) and not job.folder.exists()


def turn(remaining=steps()):
    try:
        next(remaining)
        return 0.02
    except StopIteration:
        print("ALL PASSED", flush=True)
        os._exit(0)
    except BaseException:
        traceback.print_exc()
        os._exit(1)


bpy.app.timers.register(turn, persistent=True)
