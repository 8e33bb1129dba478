complete -c lssim -s o -l output -d 'Write a .tif, .png, .pgm, .ppm, .bmp, .raw, .csv or .lines file [default: the line stream on stdout]' -r -F
complete -c lssim -s n -l lines -d 'Lines to make [default: 2000]' -r
complete -c lssim -l truth -d 'Write each line\'s true delays, position and speed' -r -F
complete -c lssim -l fault -d 'Spoil the scan, as in seam=2%; see FAULTS' -r
complete -c lssim -l scene -d 'What lies on the belt: web, white, dark or an image file' -r -F
complete -c lssim -l light -d 'Level of white in the middle of the line; above 100% overexposes [default: 85%]' -r
complete -c lssim -l vignetting -d 'Light lost at the ends of the line [default: 10%]' -r
complete -c lssim -l speed -d 'Belt speed, as a multiple of the square-pixel speed; see SPEED' -r
complete -c lssim -l wobble -d 'Add a sine to the speed, such as 25%:700 (may be repeated)' -r
complete -c lssim -l fov -d 'Field of view, for a --speed in m/s' -r
complete -c lssim -l rate -d 'Line rate [default: the camera\'s highest]' -r
complete -c lssim -l period -d 'Line period' -r
complete -c lssim -l integration -d 'Integration time, for a camera with integration control: less light and less blur' -r
complete -c lssim -l bits -d 'Bits a sample, from 8 to 16 [default: the camera\'s]' -r
complete -c lssim -l width -d 'Use a shorter sensor' -r
complete -c lssim -l spacing -d 'Row spacing in pixels: 8 puts red 8 after green and blue 8 before; or RED:BLUE' -r
complete -c lssim -l parallax -l tilt -d 'Tilt the camera: at each end of the line red reaches PX further out, and blue PX less' -r
complete -c lssim -l noise -d 'Shot and read noise as a multiple of the usual; 0 turns it off [default: 1]' -r
complete -c lssim -l prnu -d 'Standard deviation of the pixels\' gains [default: 0.5%]' -r
complete -c lssim -l mismatch -d 'Gain difference between zones [default: 7%] or odd and even pixels [default: 2%]' -r
complete -c lssim -l black -d 'Level in the dark, for a camera without offset settings [default: 1%]' -r
complete -c lssim -l seed -d 'Choose other noise' -r
complete -c lssim -l unit -d 'Choose another specimen of the model, with other pixel gains and zone errors' -r
complete -c lssim -l serial -d 'Where to offer the serial line: pty or tcp:[HOST:]PORT [default: pty, or tcp:0 on Windows]' -r
complete -c lssim -l video -d 'Where to offer the video: tcp:[HOST:]PORT [default: tcp:0, a free port on loopback]' -r
complete -c lssim -l generate -d 'Print the man page, the overview linescan(7), or a shell\'s completions' -r -f -a "man\t''
overview\t''
bash\t''
zsh\t''
fish\t''"
complete -c lssim -l wire -d 'Write the bytes on the camera\'s cable in place of an image'
complete -c lssim -l realtime -d 'Deliver lines at the camera\'s rate'
complete -c lssim -l reverse -d 'Move against the camera\'s preferred direction'
complete -c lssim -l pattern -d 'Send a ramp across the line in place of the picture'
complete -c lssim -l serve -d 'Run until stopped as a camera that others connect to, and print its two addresses'
complete -c lssim -s q -l quiet -d 'Print no messages but errors'
complete -c lssim -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lssim -s V -l version -d 'Print version'
complete -c lssim -n 'true' -a 'SK3750DJRC SK8100DJRC SK10944DJRC SK16020DJRC SK16080DJRC SK512DPD SK1024DPD SK2048DPD SK4096DPD SK1024CTDI SK2048CTDI SK4096CTDI-40XL SK4096GTDI-XL SK4096ZTDI-XL COLORLINE-1728 ILX551A'
