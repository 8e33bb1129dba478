#!/usr/bin/env bash
# Writes one picture into the current folder in the many ways that other programs store it.
set -euo pipefail

convert -seed 1 -size 75x53 plasma:fractal -depth 16 rgb16.ppm
convert rgb16.ppm -depth 8 rgb8.ppm
convert rgb16.ppm -colorspace gray grey16.pgm
convert grey16.pgm -depth 8 grey8.pgm

for base in rgb16.ppm rgb8.ppm grey16.pgm grey8.pgm; do
    name=${base%.*}
    convert "$base" -compress none "$name.tif"
    convert "$base" -compress none "$name-plain.pnm"
    convert "$base" -interlace PNG "$name-interlaced.png"
    convert "$base" -alpha set -channel A -evaluate set 50% +channel \
        -write "$name-alpha.png" -write "$name-alpha.pam" "$name-alpha.tif"
    for codec in lzw lzw:2 zip:2 packbits zstd:2 lzma:2; do
        tiffcp -c "$codec" -r 7 "$name.tif" "$name-${codec/:/}.tif"
    done
    tiffcp -B -c lzw:2 -t -w 32 -l 16 "$name.tif" "$name-tiled-big-endian.tif"
    tiffcp -8 -B "$name.tif" "$name-bigtiff.tif"
    tiffcp -f lsb2msb "$name.tif" "$name-reversed.tif"
    tiffcp -f lsb2msb -c lzw "$name.tif" "$name-reversed-lzw.tif"
    tiffcp "$name.tif" "$name-lzw.tif" "$name-tiled-big-endian.tif" "$name-pages.tif"
    convert "$base" -interlace plane -compress zip -define tiff:rows-per-strip=5 "$name-planar.tif"
    vips copy "$base" "$name-vips.tif[tile,tile-width=16,tile-height=16,compression=deflate]"
    vips copy "$base" "$name-vips.png"
done
tiffcp -p separate -t -w 16 -l 32 -c lzw:2 rgb8.tif planar-tiled.tif
for depth in 2 4 10 12 14 32; do
    convert grey16.pgm -depth "$depth" -compress none "grey-$depth-bits.tif"
    convert rgb16.ppm -depth "$depth" -compress lzw -define tiff:predictor=1 "rgb-$depth-bits.tif"
done
convert grey8.pgm -negate -define quantum:polarity=min-is-white negative.tif
convert rgb8.ppm -colorspace cmyk cmyk.tif
convert grey8.pgm -depth 4 grey4.pgm
convert grey8.pgm -monochrome -write bits.pbm -write bits.bmp -write bits.png \
    -compress none -write bits-plain.pbm -compress fax -write group3.tif -compress group4 group4.tif
for colours in 12 200; do
    convert rgb8.ppm -colors "$colours" -type palette -write "palette$colours.tif" \
        -write "palette$colours.png" -write "bmp2:palette$colours-os2.bmp" \
        -compress rle "palette$colours.bmp"
done
convert rgb8.ppm -write rgb.bmp -write bmp3:rgb-v3.bmp -define bmp:subtype=RGB565 rgb565.bmp
convert rgb8-alpha.png alpha.bmp
convert grey8.pgm grey.bmp

convert rgb8.ppm -sampling-factor 1x1 -write lossy-444.jpg -interlace JPEG lossy-progressive.jpg
convert rgb8.ppm -sampling-factor 2x2 lossy-420.jpg
convert grey8.pgm lossy-grey.jpg
tiffcp -c jpeg -r 16 rgb8.tif lossy-ycbcr.tif
tiffcp -c jpeg:r -t -w 32 -l 32 rgb8.tif lossy-rgb-tiled.tif
tiffcp -c jpeg -r 16 grey8.tif lossy-grey.tif

"$LINESCAN_TEST_PYTHON" - <<'END'
import cv2
from PIL import Image

for base in ["rgb16.ppm", "rgb8.ppm", "grey16.pgm", "grey8.pgm"]:
    for extension in ["tif", "png", "pnm"] + ["bmp"] * ("8" in base):
        cv2.imwrite(f"opencv-{base[:-4]}.{extension}", cv2.imread(base, cv2.IMREAD_UNCHANGED))
for mode in ["1", "L", "LA", "P", "RGB", "RGBA"]:
    image = Image.open("rgb8.ppm").convert(mode)
    image.save(f"pillow-{mode}.png")
    for compression in ["raw", "tiff_lzw"]:
        image.save(f"pillow-{mode}-{compression}.tif", compression=compression)
    if mode != "LA":
        image.save(f"pillow-{mode}.bmp")
Image.open("grey16.tif").save("pillow-16.tif")
END
