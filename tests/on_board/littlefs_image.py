"""`pack IMAGE FOLDER BYTES` or `unpack IMAGE FOLDER`: a folder to or from the Pico's littlefs."""

import os
import sys

from nor_flash import NorFlash

_IS_FOLDER = 0x4000


def copy_tree(source, target):
    for name in sorted(os.listdir(source)):
        if os.stat(f"{source}/{name}")[0] & _IS_FOLDER:
            os.mkdir(f"{target}/{name}")
            copy_tree(f"{source}/{name}", f"{target}/{name}")
        else:
            with open(f"{source}/{name}", "rb") as old, open(f"{target}/{name}", "wb") as new:
                new.write(old.read())


def pack(image, folder, size_bytes):
    flash = NorFlash(bytearray(b"\xff" * int(size_bytes)))
    flash.format()
    flash.mount("/flash")
    copy_tree(folder, "/flash")
    with open(image, "wb") as file:
        file.write(flash.memory)


def unpack(image, folder):
    memory = bytearray(os.stat(image)[6])
    with open(image, "rb") as file:
        file.readinto(memory)
    NorFlash(memory).mount("/flash")
    copy_tree("/flash", folder)


{"pack": pack, "unpack": unpack}[sys.argv[1]](*sys.argv[2:])
