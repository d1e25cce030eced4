#!/usr/bin/python3
"""Choose a profile over plain D-Bus:  choose.py PRINTER PAPER"""
import sys

import dbus

NAME: str = "org.iccmatch.Selector1"

service = dbus.SystemBus().get_object(NAME, "/org/iccmatch/Selector1")
conditions: dict[str, str] = {"printer": sys.argv[1], "paper": sys.argv[2]}
verdict, matches, _ = service.Select(conditions, {}, dbus_interface=NAME)
if verdict not in ("exact", "closest"):
    sys.exit(f"no one profile: {verdict}")
print(matches[0]["path"])
