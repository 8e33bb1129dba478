_lscheck() {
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
                cmd="lscheck"
                ;;
            *)
                ;;
        esac
    done

    case "${cmd}" in
        lscheck)
            opts="-o -q -h -V --max --min --rules --write-rules --join --zones --camera --input-bits --json --csv --junit --get --output --quiet --generate --help --version"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 1 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --max)
                    COMPREPLY=($(compgen -W "lines= width= channels= bits= effective_bits= mean= min= max= saturated= lost_lines= gaps= repeated_lines= blank_lines= stuck_bits= bad_pixels= tap_step= odd_even= prnu= prnu_peak= noise= flicker= flicker_hz= flicker_period_lines= fringe_lines= sharpness=" -- "${cur}"))
                    return 0
                    ;;
                --min)
                    COMPREPLY=($(compgen -W "lines= width= channels= bits= effective_bits= mean= min= max= saturated= lost_lines= gaps= repeated_lines= blank_lines= stuck_bits= bad_pixels= tap_step= odd_even= prnu= prnu_peak= noise= flicker= flicker_hz= flicker_period_lines= fringe_lines= sharpness=" -- "${cur}"))
                    return 0
                    ;;
                --rules)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --write-rules)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --zones)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --camera)
                    COMPREPLY=($(compgen -W "SK3750DJRC SK8100DJRC SK10944DJRC SK16020DJRC SK16080DJRC SK512DPD SK1024DPD SK2048DPD SK4096DPD SK1024CTDI SK2048CTDI SK4096CTDI-40XL SK4096GTDI-XL SK4096ZTDI-XL COLORLINE-1728 ILX551A" -- "${cur}"))
                    return 0
                    ;;
                --input-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --junit)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --get)
                    COMPREPLY=($(compgen -W "file ok lines width channels bits effective_bits mean min max saturated lost_lines gaps repeated_lines blank_lines stuck_bits bad_pixels tap_step odd_even prnu prnu_peak noise flicker flicker_hz flicker_period_lines fringe_lines sharpness violations notes error" -- "${cur}"))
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
    complete -F _lscheck -o nosort -o bashdefault -o default lscheck
else
    complete -F _lscheck -o bashdefault -o default lscheck
fi
