complete -c rgbalign -s o -l output -d 'Write a .tif, .png, .pgm, .ppm, .bmp, .raw, .csv or .lines file [default: the line stream on stdout]' -r -F
complete -c rgbalign -l shift -d 'Known delay in lines: the same as --red D --blue -D' -r
complete -c rgbalign -l red -d 'Known delay of red, in lines after green' -r
complete -c rgbalign -l blue -d 'Known delay of blue, in lines after green' -r
complete -c rgbalign -l edges -d 'What to do with lines for which a colour is missing' -r -f -a "crop\t'Drop the lines for which a colour is missing'
keep\t'Fill the missing colour from the nearest line'"
complete -c rgbalign -l max-shift -d 'The largest delay to search for, in lines' -r
complete -c rgbalign -l write-motion -d 'Track, and write each input line\'s delays, position and confidence' -r -F
complete -c rgbalign -l motion -d 'Register and resample to square pixels from a log of line and position_px' -r -F
complete -c rgbalign -l spacing -d 'Row spacing in pixels: 8 puts red 8 after green and blue 8 before; or RED:BLUE' -r
complete -c rgbalign -l camera -d 'Take the row spacing from this camera [default: the scan\'s own]' -r -f -a "SK3750DJRC\t''
SK8100DJRC\t''
SK10944DJRC\t''
SK16020DJRC\t''
SK16080DJRC\t''
SK512DPD\t''
SK1024DPD\t''
SK2048DPD\t''
SK4096DPD\t''
SK1024CTDI\t''
SK2048CTDI\t''
SK4096CTDI-40XL\t''
SK4096GTDI-XL\t''
SK4096ZTDI-XL\t''
COLORLINE-1728\t''
ILX551A\t''"
complete -c rgbalign -l parallax -d 'Undo a tilt that makes red reach PX further out at each end, and blue PX less' -r
complete -c rgbalign -l get -d 'Print one bare value' -r -f -a "red_lines\t''
blue_lines\t''
confidence\t''"
complete -c rgbalign -l generate -d 'Print the man page, the overview linescan(7), or a shell\'s completions' -r -f -a "man\t''
overview\t''
bash\t''
zsh\t''
fish\t''"
complete -c rgbalign -l estimate -d 'Only measure the delays, and print them'
complete -c rgbalign -l track -d 'Follow a changing speed line by line'
complete -c rgbalign -l rectify -d 'Track, and resample to square pixels; needs the row spacing'
complete -c rgbalign -l colinear -d 'Register R, G and B that lie side by side in one row'
complete -c rgbalign -l json -d 'Print JSON, one flat object a line, in SI units'
complete -c rgbalign -s q -l quiet -d 'Print no messages but errors'
complete -c rgbalign -s h -l help -d 'Print help (see more with \'--help\')'
complete -c rgbalign -s V -l version -d 'Print version'
