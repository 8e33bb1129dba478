complete -c lscap -s n -l lines -d 'Stop after keeping this many lines' -r
complete -c lscap -l duration -d 'Stop after this time' -r
complete -c lscap -s o -l output -d 'Write a .tif, .png, .pgm, .ppm, .bmp, .raw, .csv or .lines file [default: the line stream on stdout]' -r -F
complete -c lscap -l report -d 'Write the counts of lines and losses as JSON: at the end, and every 10 s before it' -r -F
complete -c lscap -l camera -d 'The camera, for its width, format, taps and dummy pixels; its name goes into the output' -r -f -a "SK3750DJRC\t''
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
complete -c lscap -l bits -d 'The depth that the camera is set to, also for sim:' -r
complete -c lscap -l width -d 'Pixels in a line' -r
complete -c lscap -l format -d 'The GenICam pixel format [default: the camera\'s, else Mono8, or Mono16 with --text]' -r -f -a "Mono8\t''
Mono10\t''
Mono12\t''
Mono14\t''
Mono16\t''
Mono10p\t''
Mono12p\t''
Mono10Packed\t''
Mono12Packed\t''
RGB8\t''
BGR8\t''
RGBa8\t''
BGRa8\t''
RGB10\t''
RGB12\t''
RGB16\t''"
complete -c lscap -l stride -d 'From the start of one line to the start of the next, with mark, counter and padding' -r
complete -c lscap -l skip -d 'Pass over this many bytes once, at the start' -r
complete -c lscap -l taps -d 'The GenICam tap geometry; it also sorts the lines of a grabber, stream or file' -r -f -a "1X\t''
1X2\t''
1X3\t''
1X4\t''
1X8\t''
1X10\t''
2X\t''
2XE\t''
2XM\t''
2X2\t''
2X2E\t''
2X2M\t''
3X\t''
4X\t''
4X2\t''
4X2E\t''
8X\t''
10X\t''"
complete -c lscap -l sync -d 'The bytes that start each line, like CDAB' -r
complete -c lscap -l counter -d 'The line counter after the sync mark' -r -f -a "u8\t''
u16le\t''
u16be\t''
u32le\t''
u32be\t''"
complete -c lscap -l header -d 'Pass over this many bytes in each line, after the counter' -r
complete -c lscap -l period -d 'The line period: sim: runs at it, and for other sources it goes into the output' -r
complete -c lscap -l rate -d 'The same as a line rate' -r
complete -c lscap -l baud -d 'The speed of serial:, which is 8N1 [default: 115200]' -r
complete -c lscap -l request -d 'Send these bytes to serial: or tcp: to ask for each line' -r
complete -c lscap -l cti -d 'A GenTL producer [default: those in $GENICAM_GENTL64_PATH]' -r -F
complete -c lscap -l set -d 'Set a feature of gentl: or gige:, or run a command by its name; in the order given' -r
complete -c lscap -l split -d 'Start a new file after so many lines, a size or a time: 10000, 2GB, 10min' -r
complete -c lscap -l on-close -d 'Run this command on each finished file, whose name is added as an argument' -r
complete -c lscap -l trigger-above -d 'Record the lines with a pixel above this level: 200 or 80%' -r
complete -c lscap -l trigger-below -d 'Record the lines with a pixel below this level' -r
complete -c lscap -l trigger-pixels -d 'So many pixels must be beyond the level [default: 1]' -r
complete -c lscap -l trigger-window -d 'Look only at these pixels' -r
complete -c lscap -l pre -d 'Also keep this many lines before an object [default: 0]' -r
complete -c lscap -l post -d 'Also keep this many lines after an object; a hole no longer than that is part of it [default: 0]' -r
complete -c lscap -l timeout -d 'Fail if no line comes for this time [default: never, or 10 s for a reply to --request]' -r
complete -c lscap -l queue -d 'The most memory for lines that wait for the output' -r
complete -c lscap -l when-full -d 'What the source does when the queue is full [default: drop if it is live, else wait]' -r -f -a "drop\t''
wait\t''"
complete -c lscap -l status -d 'Print the status as a message this often, for a log' -r
complete -c lscap -l get -d 'Print one value of the report or the list' -r
complete -c lscap -l generate -d 'Print the man page, the overview linescan(7), or a shell\'s completions' -r -f -a "man\t''
overview\t''
bash\t''
zsh\t''
fish\t''"
complete -c lscap -l force -d 'Overwrite existing files'
complete -c lscap -l list -d 'Show the attached devices'
complete -c lscap -l features -d 'Show the features of a gentl: or gige: device, after any --set'
complete -c lscap -l big-endian -d 'Two-byte samples come high byte first'
complete -c lscap -l text -d 'Each line is a row of decimal numbers'
complete -c lscap -l realtime -d 'Run sim:, or replay a file, at its line rate'
complete -c lscap -l json -d 'Print the report or the list as JSON'
complete -c lscap -s q -l quiet -d 'Print no messages but errors'
complete -c lscap -s h -l help -d 'Print help'
complete -c lscap -s V -l version -d 'Print version'
