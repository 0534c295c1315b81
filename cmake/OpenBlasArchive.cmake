# find_openblas_archive(<variable>)
#
# Sets the cache variable to a static, position-independent pthread build of OpenBLAS, unless the caller has set it. It takes the
# archive that is installed, or else unpacks Debian's package in the build folder. That needs no root, and installs nothing.

function(find_openblas_archive variable)
    set(unpacked "${CMAKE_BINARY_DIR}/openblas")
    set(folder "usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-pthread")
    if(NOT EXISTS "${${variable}}")
        if(${variable})
            message(STATUS "${${variable}} does not exist; looking for another archive")
        endif()
        unset(${variable} CACHE)
        find_file(${variable} libopenblas.a PATHS "/${folder}" "${unpacked}/${folder}" NO_DEFAULT_PATH)
    endif()
    if(NOT ${variable})
        _unpack_debian_package(libopenblas-pthread-dev "${unpacked}")
        find_file(${variable} libopenblas.a PATHS "${unpacked}/${folder}" NO_DEFAULT_PATH)
    endif()
    if(NOT ${variable})
        message(FATAL_ERROR "No static OpenBLAS was found or downloaded. Install libopenblas-pthread-dev, or set ${variable}.")
    endif()
endfunction()

function(_unpack_debian_package package destination)
    find_program(APT_GET apt-get)
    find_program(DPKG dpkg)
    if(NOT APT_GET OR NOT DPKG)
        return()
    endif()

    file(REMOVE_RECURSE "${destination}")
    file(MAKE_DIRECTORY "${destination}")
    execute_process(
        COMMAND "${APT_GET}" -o Acquire::Retries=0 -o Acquire::http::Timeout=10 download "${package}"
        WORKING_DIRECTORY "${destination}" TIMEOUT 120 RESULT_VARIABLE failed)
    file(GLOB downloaded "${destination}/*.deb")
    if(NOT failed AND downloaded)
        execute_process(COMMAND "${DPKG}" --extract "${downloaded}" "${destination}")
    endif()
endfunction()
