"""A shorter way through LLVM.

Numba optimises each function in full and turns it into machine code, and does both again in
every function that inlines it. Here an inlined function is only simplified. Its loops are
vectorised, and its machine code is made, once: in the kernel that it ends up in.

This rests on Numba's private parts, so a version that lacks any of them compiles in its own way.
"""

from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler

#: Numba sets a variable with this prefix for each function that it has compiled or loaded.
_ENVIRONMENT = "_ZN08NumbaEnv"
_NEEDED = {
    codegen.JITCodeLibrary: (
        "_optimize_functions",
        "_optimize_final_module",
        "_finalize_final_module",
        "_finalize_dynamic_globals",
        "_get_module_for_linking",
        "_finalized",
    ),
    codegen.JITCPUCodegen: ("_pass_builder", "_create_empty_module"),
    getattr(binding, "ModulePassManager", None): (
        "add_always_inliner_pass",
        "add_global_dead_code_eliminate_pass",
    ),
    getattr(binding, "PassBuilder", None): ("getFunctionPassManager",),
}


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """The passes over the whole module include those over each function."""
        module.data_layout = str(self.codegen.target_data)


class _InlinedLibrary(_KernelLibrary):
    _final_module: Any

    def _optimize_final_module(self) -> None:
        module, new_builder = self._final_module, self.codegen._pass_builder  # noqa: SLF001
        inlining = binding.ModulePassManager()
        inlining.add_always_inliner_pass()
        inlining.run(module, new_builder())
        for function in module.functions:
            if not function.is_declaration:
                builder = new_builder()
                builder.getFunctionPassManager().run(function, builder)
        # Unused variables hold addresses of this process, and would keep the code out of the cache.
        pruning = binding.ModulePassManager()
        pruning.add_global_dead_code_eliminate_pass()
        pruning.run(module, new_builder())

    def _finalize_final_module(self) -> None:
        """Set the code aside for its callers, and make machine code of its variables alone."""
        self._finalize_dynamic_globals()
        self._finalized = True
        variables = self._get_module_for_linking().global_variables
        lines = [self.codegen._create_empty_module(self.name)]  # noqa: SLF001
        lines += [variable for variable in variables if variable.name.startswith(_ENVIRONMENT)]
        self._final_module = binding.parse_assembly("\n".join(map(str, lines)))
        super()._finalize_final_module()


class _ShortPipeline(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        state = self.state
        kind = _InlinedLibrary if state.flags.no_cpython_wrapper else _KernelLibrary
        state.library = kind(state.targetctx.codegen(), function.__qualname__)
        state.library.enable_object_caching()
        return super().compile_extra(function)


def pipeline() -> Any:
    """The class that Numba is to compile with."""
    known = all(hasattr(owner, name) for owner, names in _NEEDED.items() for name in names)
    return _ShortPipeline if known else compiler.Compiler
