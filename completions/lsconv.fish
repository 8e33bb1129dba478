complete -c lsconv -s o -l output -d 'Write a .tif, .png, .pgm, .ppm, .bmp, .raw, .csv or .lines file [default: the line stream on stdout]' -r -F
complete -c lsconv -l input-bits -d 'How many bits of a 16-bit file or a text table are in use' -r
complete -c lsconv -l lines -d 'Keep COUNT lines from START; `START:` keeps the rest' -r
complete -c lsconv -l taps -d 'Sort pixels that arrived in this GenICam tap geometry, such as 2X, 4X, 8X, 2XE or 2XM' -r
complete -c lsconv -l channel -d 'Keep one colour, or mix the three to grey' -r -f -a "red\t''
green\t''
blue\t''
grey\t''"
complete -c lsconv -l crop -d 'Keep WIDTH pixels from X; `X:` keeps the rest' -r
complete -c lsconv -l bin -d 'Average each N pixels into one' -r
complete -c lsconv -l bin-use -d 'Average only the first M of those N' -r
complete -c lsconv -l bin-lines -d 'Average each N lines into one' -r
complete -c lsconv -l motion -d 'Resample to square pixels, from a log with the columns line and position_px' -r -F
complete -c lsconv -l levels -d 'Stretch these levels, in counts or percent, to 0 and full scale' -r
complete -c lsconv -l gamma -d 'Apply a gamma curve; above 1 brightens' -r
complete -c lsconv -l lut -d 'Look each sample up in a table' -r -F
complete -c lsconv -l threshold -d 'Make samples at or above LEVEL, in counts or percent, white and the rest black' -r
complete -c lsconv -l bits -d 'Rescale to N bits, 8 to 16' -r
complete -c lsconv -l get -d 'Print one bare value' -r -f -a "format\t''
width\t''
lines\t''
channels\t''
bits\t''
camera\t''
period_s\t''
rate_hz\t''
duration_s\t''
first_line\t''
lost_lines\t''
gaps\t''"
complete -c lsconv -l generate -d 'Print the man page, the overview linescan(7), or a shell\'s completions' -r -f -a "man\t''
overview\t''
bash\t''
zsh\t''
fish\t''"
complete -c lsconv -l info -d 'Describe the input in place of converting it'
complete -c lsconv -l json -d 'Print JSON, one flat object a line, in SI units'
complete -c lsconv -l to-rgb -d 'Read a grey image as R G B samples in turn'
complete -c lsconv -l mirror -d 'Swap left and right'
complete -c lsconv -l invert -d 'Swap black and white'
complete -c lsconv -s q -l quiet -d 'Print no messages but errors'
complete -c lsconv -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lsconv -s V -l version -d 'Print version'
