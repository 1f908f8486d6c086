"""Why a sentence has no parse."""
