_lscam() {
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
                cmd="lscam"
                ;;
            *)
                ;;
        esac
    done

    case "${cmd}" in
        lscam)
            opts="-o -q -h -V --pins --toml --json --get --output --quiet --generate --help --version SK3750DJRC SK8100DJRC SK10944DJRC SK16020DJRC SK16080DJRC SK512DPD SK1024DPD SK2048DPD SK4096DPD SK1024CTDI SK2048CTDI SK4096CTDI-40XL SK4096GTDI-XL SK4096ZTDI-XL COLORLINE-1728 ILX551A"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 1 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --get)
                    COMPREPLY=($(compgen -W "name answers_as maker sensor layout pixels channels pixel_size_m sensor_length_m red_offset_px blue_offset_px tdi_stages black_pixels anti_blooming blooms_from prnu dynamic_range spectral_range clock_hz clock_choices_hz pixel_clock_hz passive_clocks clocks_per_line min_period_s max_rate_hz min_rate_hz integration_control min_integration_s max_integration_s modes interface bits bit_depths taps zones odd_even_gains inverted leading_dummies trailing_dummies supplies power_w lens_mount derived assumed errata" -- "${cur}"))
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
    complete -F _lscam -o nosort -o bashdefault -o default lscam
else
    complete -F _lscam -o bashdefault -o default lscam
fi
