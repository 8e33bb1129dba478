complete -c lsscope -s o -l output -d 'Draw one line into an .svg or .png file; - is SVG on stdout' -r -F
complete -c lsscope -l line -d 'The line to draw, or to start frozen at [default: the first]' -r
complete -c lsscope -l zoom -d 'Show only these pixels' -r
complete -c lsscope -l levels -d 'Show only these levels, in counts or percent [default: 0:100%]' -r
complete -c lsscope -l zones -d 'How many equal zones the line has [default: the camera\'s]' -r
complete -c lsscope -l camera -d 'The camera that took the scan [default: the one the scan names]' -r -f -a "SK3750DJRC\t''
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
complete -c lsscope -l input-bits -d 'How many bits of a 16-bit file or a text table are in use' -r
complete -c lsscope -l generate -d 'Print the man page, the overview linescan(7), or a shell\'s completions' -r -f -a "man\t''
overview\t''
bash\t''
zsh\t''
fish\t''"
complete -c lsscope -l monitor -d 'Draw the ILX551A report\'s green column on a 640 x 480 screen'
complete -c lsscope -s q -l quiet -d 'Print no messages but errors'
complete -c lsscope -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lsscope -s V -l version -d 'Print version'
