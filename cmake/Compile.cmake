# How every file of the project is compiled.
add_library(qseam_settings INTERFACE)
target_include_directories(qseam_settings INTERFACE
    ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR})
target_compile_definitions(qseam_settings INTERFACE _GNU_SOURCE QS_VERSION="${PROJECT_VERSION}")
# Fused multiply-adds would make results depend on the instruction set.
target_compile_options(qseam_settings INTERFACE -ffp-contract=off -fno-math-errno)

set(qseam_warnings -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
    -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wno-format-nonliteral -Wvla
    -Wno-overlength-strings $<$<BOOL:${QSEAM_WERROR}>:-Werror>)

if(QSEAM_SANITIZE)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(qseam_settings INTERFACE ${sanitizers} -fno-omit-frame-pointer)
    target_link_options(qseam_settings INTERFACE ${sanitizers})
endif()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(qseam_isas avx2 avx512)
    set(qseam_avx2_flags -mavx2 -mbmi -mbmi2 -mpopcnt)
    set(qseam_avx512_flags ${qseam_avx2_flags} -mavx512f -mavx512bw -mavx512dq -mavx512vl)
endif()

# Sets `result` to a file that compiles `kernels` for one instruction set.
function(qseam_kernel_variant kernels isa result)
    cmake_path(GET kernels STEM name)
    set(variant ${CMAKE_CURRENT_BINARY_DIR}/kernels/${name}_${isa}.c)
    file(CONFIGURE OUTPUT ${variant} CONTENT "#include \"${kernels}\"\n")
    set_source_files_properties(${variant} PROPERTIES
        COMPILE_DEFINITIONS QS_KERNEL_ISA=${isa} COMPILE_OPTIONS "${qseam_${isa}_flags}")
    set(${result} ${variant} PARENT_SCOPE)
endfunction()

# Makes an object library of the C files in some folders. A *_kernels.c file is compiled again for
# each wider instruction set.
function(qseam_add_layers target)
    list(TRANSFORM ARGN REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/\\1/*.c" OUTPUT_VARIABLE patterns)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
    add_library(${target} OBJECT ${sources})
    list(FILTER sources INCLUDE REGEX "_kernels\\.c$")
    foreach(kernels IN LISTS sources)
        foreach(isa IN LISTS qseam_isas)
            qseam_kernel_variant(${kernels} ${isa} variant)
            target_sources(${target} PRIVATE ${variant})
        endforeach()
    endforeach()
    target_link_libraries(${target} PUBLIC qseam_settings)
    target_compile_options(${target} PRIVATE ${qseam_warnings})
endfunction()
