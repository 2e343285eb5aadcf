"""Another program on the desktop, to drag from and to share the clipboard with.

peer.py file PATH | text TEXT   A window at the top left, from which that can be dragged
peer.py copy TEXT               Offers the text on the clipboard
peer.py paste                   Prints the clipboard's text, and ends
"""
import sys

import gi

gi.require_version("Gtk", "4.0")
from gi.repository import Gdk, Gio, GLib, Gtk  # noqa: E402


def provider(kind, value):
    if kind == "file":
        uri = Gio.File.new_for_path(value).get_uri()
        return Gdk.ContentProvider.new_for_bytes("text/uri-list", GLib.Bytes(f"{uri}\r\n".encode()))
    return Gdk.ContentProvider.new_for_bytes("text/plain;charset=utf-8", GLib.Bytes(value.encode()))


def ready(*_):
    print("ready", flush=True)


def pasted(clipboard, result):
    print(clipboard.read_text_finish(result), end="")
    loop.quit()


loop = GLib.MainLoop()
window = Gtk.Window(title="Peer", decorated=False, default_width=60, default_height=60)
if sys.argv[1] == "paste":
    window.get_clipboard().read_text_async(None, pasted)
elif sys.argv[1] == "copy":
    window.get_clipboard().set_content(provider(*sys.argv[1:]))
    window.get_display().sync()
    GLib.idle_add(ready)
else:
    window.add_controller(Gtk.DragSource(content=provider(*sys.argv[1:])))
    window.present()
    GLib.idle_add(ready)
loop.run()
