#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <Tpetra_Details_DefaultTypes.hpp>
#include <Tpetra_Map_fwd.hpp>
#include <Tpetra_MultiVector_fwd.hpp>
#include <Tpetra_Operator_fwd.hpp>
#include <type_traits>

namespace Ieti {

using Scalar = Tpetra::Details::DefaultTypes::scalar_type;
using LocalOrdinal = Tpetra::Details::DefaultTypes::local_ordinal_type;
using GlobalOrdinal = Tpetra::Details::DefaultTypes::global_ordinal_type;
using Comm = Teuchos::Comm<int>;
using Map = Tpetra::Map<>;
using MultiVector = Tpetra::MultiVector<>;
using Operator = Tpetra::Operator<>;

static_assert(std::is_same_v<Scalar, double> && std::is_same_v<LocalOrdinal, int>,
              "Ieti needs a Tpetra whose default scalar is double and local ordinal is int");

}  // namespace Ieti
