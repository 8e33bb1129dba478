# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_skcl_global_optspecs
    string join \n p/port= camera= timeout= dry-run trace json get= q/quiet generate= h/help V/version
end

function __fish_skcl_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_skcl_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_skcl_using_subcommand
    set -l cmd (__fish_skcl_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c skcl -n "__fish_skcl_needs_command" -s p -l port -d 'A serial device, tcp:HOST:PORT, clser:[LIBRARY][#INDEX] or sim:MODEL' -r -F
complete -c skcl -n "__fish_skcl_needs_command" -l camera -d 'The model, or a camera file [default: ask the camera]' -r -f -a "SK3750DJRC\t''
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
complete -c skcl -n "__fish_skcl_needs_command" -l timeout -d 'How long one command and its whole reply may take' -r
complete -c skcl -n "__fish_skcl_needs_command" -l get -d 'Print one bare value' -r
complete -c skcl -n "__fish_skcl_needs_command" -l generate -d 'Print the man page, the overview linescan(7), or a shell\'s completions' -r -f -a "man\t''
overview\t''
bash\t''
zsh\t''
fish\t''"
complete -c skcl -n "__fish_skcl_needs_command" -l dry-run -d 'Print the commands, and do not send them'
complete -c skcl -n "__fish_skcl_needs_command" -l trace -d 'Show the bytes sent and received, on stderr'
complete -c skcl -n "__fish_skcl_needs_command" -l json -d 'Print JSON, one flat object a line, in SI units'
complete -c skcl -n "__fish_skcl_needs_command" -s q -l quiet -d 'Print no messages but errors'
complete -c skcl -n "__fish_skcl_needs_command" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c skcl -n "__fish_skcl_needs_command" -s V -l version -d 'Print version'
complete -c skcl -n "__fish_skcl_needs_command" -f -a "ports" -d 'List serial ports and grabbers\' clser ports'
complete -c skcl -n "__fish_skcl_needs_command" -f -a "info" -d 'Show all that the camera can report'
complete -c skcl -n "__fish_skcl_needs_command" -f -a "get" -d 'Print the values of keys, one a line'
complete -c skcl -n "__fish_skcl_needs_command" -f -a "set" -d 'Write settings, and read them back'
complete -c skcl -n "__fish_skcl_needs_command" -f -a "dump" -d 'Print the settings as TOML'
complete -c skcl -n "__fish_skcl_needs_command" -f -a "diff" -d 'Compare the camera with a settings file, and exit 1 on a difference'
complete -c skcl -n "__fish_skcl_needs_command" -f -a "apply" -d 'Write those settings of a file that the camera does not have yet'
complete -c skcl -n "__fish_skcl_needs_command" -f -a "send" -d 'Send one raw command, and print its reply'
complete -c skcl -n "__fish_skcl_needs_command" -f -a "balance" -d 'Level the zones, running COMMAND for each image that is needed'
complete -c skcl -n "__fish_skcl_using_subcommand ports" -s p -l port -d 'A serial device, tcp:HOST:PORT, clser:[LIBRARY][#INDEX] or sim:MODEL' -r -F
complete -c skcl -n "__fish_skcl_using_subcommand ports" -l camera -d 'The model, or a camera file [default: ask the camera]' -r -f -a "SK3750DJRC\t''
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
complete -c skcl -n "__fish_skcl_using_subcommand ports" -l timeout -d 'How long one command and its whole reply may take' -r
complete -c skcl -n "__fish_skcl_using_subcommand ports" -l get -d 'Print one bare value' -r
complete -c skcl -n "__fish_skcl_using_subcommand ports" -l dry-run -d 'Print the commands, and do not send them'
complete -c skcl -n "__fish_skcl_using_subcommand ports" -l trace -d 'Show the bytes sent and received, on stderr'
complete -c skcl -n "__fish_skcl_using_subcommand ports" -l json -d 'Print JSON, one flat object a line, in SI units'
complete -c skcl -n "__fish_skcl_using_subcommand ports" -s q -l quiet -d 'Print no messages but errors'
complete -c skcl -n "__fish_skcl_using_subcommand ports" -s h -l help -d 'Print help'
complete -c skcl -n "__fish_skcl_using_subcommand info" -s p -l port -d 'A serial device, tcp:HOST:PORT, clser:[LIBRARY][#INDEX] or sim:MODEL' -r -F
complete -c skcl -n "__fish_skcl_using_subcommand info" -l camera -d 'The model, or a camera file [default: ask the camera]' -r -f -a "SK3750DJRC\t''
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
complete -c skcl -n "__fish_skcl_using_subcommand info" -l timeout -d 'How long one command and its whole reply may take' -r
complete -c skcl -n "__fish_skcl_using_subcommand info" -l get -d 'Print one bare value' -r
complete -c skcl -n "__fish_skcl_using_subcommand info" -l dry-run -d 'Print the commands, and do not send them'
complete -c skcl -n "__fish_skcl_using_subcommand info" -l trace -d 'Show the bytes sent and received, on stderr'
complete -c skcl -n "__fish_skcl_using_subcommand info" -l json -d 'Print JSON, one flat object a line, in SI units'
complete -c skcl -n "__fish_skcl_using_subcommand info" -s q -l quiet -d 'Print no messages but errors'
complete -c skcl -n "__fish_skcl_using_subcommand info" -s h -l help -d 'Print help'
complete -c skcl -n "__fish_skcl_using_subcommand get" -s p -l port -d 'A serial device, tcp:HOST:PORT, clser:[LIBRARY][#INDEX] or sim:MODEL' -r -F
complete -c skcl -n "__fish_skcl_using_subcommand get" -l camera -d 'The model, or a camera file [default: ask the camera]' -r -f -a "SK3750DJRC\t''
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
complete -c skcl -n "__fish_skcl_using_subcommand get" -l timeout -d 'How long one command and its whole reply may take' -r
complete -c skcl -n "__fish_skcl_using_subcommand get" -l get -d 'Print one bare value' -r
complete -c skcl -n "__fish_skcl_using_subcommand get" -l dry-run -d 'Print the commands, and do not send them'
complete -c skcl -n "__fish_skcl_using_subcommand get" -l trace -d 'Show the bytes sent and received, on stderr'
complete -c skcl -n "__fish_skcl_using_subcommand get" -l json -d 'Print JSON, one flat object a line, in SI units'
complete -c skcl -n "__fish_skcl_using_subcommand get" -s q -l quiet -d 'Print no messages but errors'
complete -c skcl -n "__fish_skcl_using_subcommand get" -s h -l help -d 'Print help'
complete -c skcl -n "__fish_skcl_using_subcommand set" -s p -l port -d 'A serial device, tcp:HOST:PORT, clser:[LIBRARY][#INDEX] or sim:MODEL' -r -F
complete -c skcl -n "__fish_skcl_using_subcommand set" -l camera -d 'The model, or a camera file [default: ask the camera]' -r -f -a "SK3750DJRC\t''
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
complete -c skcl -n "__fish_skcl_using_subcommand set" -l timeout -d 'How long one command and its whole reply may take' -r
complete -c skcl -n "__fish_skcl_using_subcommand set" -l get -d 'Print one bare value' -r
complete -c skcl -n "__fish_skcl_using_subcommand set" -l dry-run -d 'Print the commands, and do not send them'
complete -c skcl -n "__fish_skcl_using_subcommand set" -l trace -d 'Show the bytes sent and received, on stderr'
complete -c skcl -n "__fish_skcl_using_subcommand set" -l json -d 'Print JSON, one flat object a line, in SI units'
complete -c skcl -n "__fish_skcl_using_subcommand set" -s q -l quiet -d 'Print no messages but errors'
complete -c skcl -n "__fish_skcl_using_subcommand set" -s h -l help -d 'Print help'
complete -c skcl -n "__fish_skcl_using_subcommand dump" -s o -l output -d 'Write this file, and leave it alone if the camera does not answer' -r -F
complete -c skcl -n "__fish_skcl_using_subcommand dump" -s p -l port -d 'A serial device, tcp:HOST:PORT, clser:[LIBRARY][#INDEX] or sim:MODEL' -r -F
complete -c skcl -n "__fish_skcl_using_subcommand dump" -l camera -d 'The model, or a camera file [default: ask the camera]' -r -f -a "SK3750DJRC\t''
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
complete -c skcl -n "__fish_skcl_using_subcommand dump" -l timeout -d 'How long one command and its whole reply may take' -r
complete -c skcl -n "__fish_skcl_using_subcommand dump" -l get -d 'Print one bare value' -r
complete -c skcl -n "__fish_skcl_using_subcommand dump" -l dry-run -d 'Print the commands, and do not send them'
complete -c skcl -n "__fish_skcl_using_subcommand dump" -l trace -d 'Show the bytes sent and received, on stderr'
complete -c skcl -n "__fish_skcl_using_subcommand dump" -l json -d 'Print JSON, one flat object a line, in SI units'
complete -c skcl -n "__fish_skcl_using_subcommand dump" -s q -l quiet -d 'Print no messages but errors'
complete -c skcl -n "__fish_skcl_using_subcommand dump" -s h -l help -d 'Print help'
complete -c skcl -n "__fish_skcl_using_subcommand diff" -s p -l port -d 'A serial device, tcp:HOST:PORT, clser:[LIBRARY][#INDEX] or sim:MODEL' -r -F
complete -c skcl -n "__fish_skcl_using_subcommand diff" -l camera -d 'The model, or a camera file [default: ask the camera]' -r -f -a "SK3750DJRC\t''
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
complete -c skcl -n "__fish_skcl_using_subcommand diff" -l timeout -d 'How long one command and its whole reply may take' -r
complete -c skcl -n "__fish_skcl_using_subcommand diff" -l get -d 'Print one bare value' -r
complete -c skcl -n "__fish_skcl_using_subcommand diff" -l dry-run -d 'Print the commands, and do not send them'
complete -c skcl -n "__fish_skcl_using_subcommand diff" -l trace -d 'Show the bytes sent and received, on stderr'
complete -c skcl -n "__fish_skcl_using_subcommand diff" -l json -d 'Print JSON, one flat object a line, in SI units'
complete -c skcl -n "__fish_skcl_using_subcommand diff" -s q -l quiet -d 'Print no messages but errors'
complete -c skcl -n "__fish_skcl_using_subcommand diff" -s h -l help -d 'Print help'
complete -c skcl -n "__fish_skcl_using_subcommand apply" -s p -l port -d 'A serial device, tcp:HOST:PORT, clser:[LIBRARY][#INDEX] or sim:MODEL' -r -F
complete -c skcl -n "__fish_skcl_using_subcommand apply" -l camera -d 'The model, or a camera file [default: ask the camera]' -r -f -a "SK3750DJRC\t''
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
complete -c skcl -n "__fish_skcl_using_subcommand apply" -l timeout -d 'How long one command and its whole reply may take' -r
complete -c skcl -n "__fish_skcl_using_subcommand apply" -l get -d 'Print one bare value' -r
complete -c skcl -n "__fish_skcl_using_subcommand apply" -l dry-run -d 'Print the commands, and do not send them'
complete -c skcl -n "__fish_skcl_using_subcommand apply" -l trace -d 'Show the bytes sent and received, on stderr'
complete -c skcl -n "__fish_skcl_using_subcommand apply" -l json -d 'Print JSON, one flat object a line, in SI units'
complete -c skcl -n "__fish_skcl_using_subcommand apply" -s q -l quiet -d 'Print no messages but errors'
complete -c skcl -n "__fish_skcl_using_subcommand apply" -s h -l help -d 'Print help'
complete -c skcl -n "__fish_skcl_using_subcommand send" -s p -l port -d 'A serial device, tcp:HOST:PORT, clser:[LIBRARY][#INDEX] or sim:MODEL' -r -F
complete -c skcl -n "__fish_skcl_using_subcommand send" -l camera -d 'The model, or a camera file [default: ask the camera]' -r -f -a "SK3750DJRC\t''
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
complete -c skcl -n "__fish_skcl_using_subcommand send" -l timeout -d 'How long one command and its whole reply may take' -r
complete -c skcl -n "__fish_skcl_using_subcommand send" -l get -d 'Print one bare value' -r
complete -c skcl -n "__fish_skcl_using_subcommand send" -l dry-run -d 'Print the commands, and do not send them'
complete -c skcl -n "__fish_skcl_using_subcommand send" -l trace -d 'Show the bytes sent and received, on stderr'
complete -c skcl -n "__fish_skcl_using_subcommand send" -l json -d 'Print JSON, one flat object a line, in SI units'
complete -c skcl -n "__fish_skcl_using_subcommand send" -s q -l quiet -d 'Print no messages but errors'
complete -c skcl -n "__fish_skcl_using_subcommand send" -s h -l help -d 'Print help'
complete -c skcl -n "__fish_skcl_using_subcommand balance" -l target -d 'The dark level or the peak of white, in counts or % [default: 1% for offset, 90% for gain]' -r
complete -c skcl -n "__fish_skcl_using_subcommand balance" -l tolerance -d 'How far a zone\'s dark level may be from the target, or the largest seam [default: 4 counts of 4095, 0.5%]' -r
complete -c skcl -n "__fish_skcl_using_subcommand balance" -l image-timeout -d 'How long COMMAND may take for one image' -r
complete -c skcl -n "__fish_skcl_using_subcommand balance" -l input-bits -d 'How many bits of a 16-bit file or a text table are in use' -r
complete -c skcl -n "__fish_skcl_using_subcommand balance" -s p -l port -d 'A serial device, tcp:HOST:PORT, clser:[LIBRARY][#INDEX] or sim:MODEL' -r -F
complete -c skcl -n "__fish_skcl_using_subcommand balance" -l camera -d 'The model, or a camera file [default: ask the camera]' -r -f -a "SK3750DJRC\t''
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
complete -c skcl -n "__fish_skcl_using_subcommand balance" -l timeout -d 'How long one command and its whole reply may take' -r
complete -c skcl -n "__fish_skcl_using_subcommand balance" -l get -d 'Print one bare value' -r
complete -c skcl -n "__fish_skcl_using_subcommand balance" -l dry-run -d 'Print the commands, and do not send them'
complete -c skcl -n "__fish_skcl_using_subcommand balance" -l trace -d 'Show the bytes sent and received, on stderr'
complete -c skcl -n "__fish_skcl_using_subcommand balance" -l json -d 'Print JSON, one flat object a line, in SI units'
complete -c skcl -n "__fish_skcl_using_subcommand balance" -s q -l quiet -d 'Print no messages but errors'
complete -c skcl -n "__fish_skcl_using_subcommand balance" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c skcl -n '__fish_skcl_using_subcommand get' -a 'bits clock clock_high_hz clock_low_hz gain gain1 gain2 gain3 gain4 identification mode mode_raw model offset offset1 offset2 offset3 offset4 pattern revision serial vcc_v vdd_v'
complete -c skcl -n '__fish_skcl_using_subcommand set' -a 'bits=10 bits=12 bits=8 clock=20MHz clock=40MHz gain1= gain2= gain3= gain4= gain= mode=free mode=trigger offset1= offset2= offset3= offset4= offset= pattern=off'
complete -c skcl -n '__fish_skcl_using_subcommand balance' -a 'offset gain'
