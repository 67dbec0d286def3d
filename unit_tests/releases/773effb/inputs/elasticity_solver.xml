<ParameterList name="Stratimikos">
  <!-- Ieti or MueLu -->
  <Parameter name="Preconditioner Type" type="string" value="Ieti"/>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="Ieti">
      <Parameter name="Subdomain Size" type="int" value="1000"/>
    </ParameterList>
    <ParameterList name="MueLu">
      <Parameter name="verbosity" type="string" value="none"/>
      <Parameter name="number of equations" type="int" value="3"/>
      <Parameter name="coarse: max size" type="int" value="100"/>
      <Parameter name="coarse: type" type="string" value="RELAXATION"/>
      <ParameterList name="coarse: params">
        <Parameter name="relaxation: type" type="string" value="Symmetric Gauss-Seidel"/>
        <Parameter name="relaxation: sweeps" type="int" value="20"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <Parameter name="Linear Solver Type" type="string" value="Belos"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="Belos">
      <Parameter name="Solver Type" type="string" value="Pseudo Block CG"/>
      <ParameterList name="Solver Types">
        <ParameterList name="Pseudo Block CG">
          <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
          <Parameter name="Maximum Iterations" type="int" value="200"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
