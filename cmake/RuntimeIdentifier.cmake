# get_runtime_identifier(<variable>)
#
# Sets the variable to .NET's name for the Linux platform being built for, such as linux-x64 or linux-musl-arm64.

function(get_runtime_identifier variable)
    if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64)$")
        set(architecture x64)
    elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
        set(architecture arm64)
    else()
        message(FATAL_ERROR "The bundled library builds for x64 and arm64 only, not ${CMAKE_SYSTEM_PROCESSOR}.")
    endif()

    execute_process(COMMAND "${CMAKE_C_COMPILER}" -dumpmachine OUTPUT_VARIABLE target ERROR_QUIET)
    if(target MATCHES musl)
        set(${variable} "linux-musl-${architecture}" PARENT_SCOPE)
    else()
        set(${variable} "linux-${architecture}" PARENT_SCOPE)
    endif()
endfunction()
