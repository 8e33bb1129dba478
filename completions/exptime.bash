_exptime() {
    local i cur prev opts cmd
    COMPREPLY=()
    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
        cur="$2"
    else
        cur="${COMP_WORDS[COMP_CWORD]}"
    fi
    prev="$3"
    cmd=""
    opts=""

    for i in "${COMP_WORDS[@]:0:COMP_CWORD}"
    do
        case "${cmd},${i}" in
            ",$1")
                cmd="exptime"
                ;;
            *)
                ;;
        esac
    done

    case "${cmd}" in
        exptime)
            opts="-o -q -h -V --camera --pixels --passive --pixel-size --clock --clock-divider --bits --rate --period --integration --sosl --mode --switch --fov --magnification --resolution --focal-length --working-distance --speed --speed-error --max-smear --wheel --ppr --encoder-divider --length --duration --batch --diagram --json --get --output --quiet --generate --help --version"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 1 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --camera)
                    COMPREPLY=($(compgen -W "SK3750DJRC SK8100DJRC SK10944DJRC SK16020DJRC SK16080DJRC SK512DPD SK1024DPD SK2048DPD SK4096DPD SK1024CTDI SK2048CTDI SK4096CTDI-40XL SK4096GTDI-XL SK4096ZTDI-XL COLORLINE-1728 ILX551A" -- "${cur}"))
                    return 0
                    ;;
                --pixels)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --passive)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --pixel-size)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --clock)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --clock-divider)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --rate)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --period)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --integration)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --sosl)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --mode)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --switch)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --fov)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --magnification)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --resolution)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --focal-length)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --working-distance)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --speed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --speed-error)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --max-smear)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --wheel)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --ppr)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --encoder-divider)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --length)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --duration)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --batch)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --diagram)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --get)
                    COMPREPLY=($(compgen -W "camera pixels pixel_size_m bits clock_hz pixel_clock_hz min_clock_hz clocks_per_line spare_clocks readout_s min_period_s max_rate_hz period_s rate_hz integration_s sosl mode switch monitor_line_s monitor_frame_s monitor_rows magnification fov_m resolution_m focal_length_m working_distance_m image_distance_m speed_m_per_s square_speed_m_per_s max_speed_m_per_s step_m aspect motion_blur_px shift_lines red_lines blue_lines shift_error_lines tdi_smear_px encoder_step_m encoder_rate_hz encoder_divider bytes_per_s lines length_m duration_s file_bytes slow_speed_m_per_s slow_period_s slow_rate_hz slow_integration_s slow_sosl slow_aspect slow_shift_lines slow_tdi_smear_px slow_file_bytes ok violations warnings" -- "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --generate)
                    COMPREPLY=($(compgen -W "man overview bash zsh fish" -- "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
    esac
}

if [[ "${BASH_VERSINFO[0]}" -eq 4 && "${BASH_VERSINFO[1]}" -ge 4 || "${BASH_VERSINFO[0]}" -gt 4 ]]; then
    complete -F _exptime -o nosort -o bashdefault -o default exptime
else
    complete -F _exptime -o bashdefault -o default exptime
fi
